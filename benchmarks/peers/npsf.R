# Usage: Rscript npsf.R TABLE REPLICATES
# Bootstraps the VRS scores in input orientation with npsf, and prints the seconds that took.
suppressMessages(library(npsf))
arguments <- commandArgs(trailingOnly = TRUE)
data <- read.csv(arguments[1], check.names = FALSE)
marks <- substr(names(data), 1, 3)
names(data) <- paste0("v", seq_along(data))
side <- function(mark) paste(names(data)[marks == mark], collapse = " + ")
model <- as.formula(paste(side("(O)"), "~", side("(I)")))
set.seed(1)
started <- proc.time()
result <- teradialbc(model, data = data, rts = "V", base = "input",
                     reps = as.integer(arguments[2]), print.level = 0, dots = FALSE)
cat("\n", (proc.time() - started)[["elapsed"]], "\n")
