# Usage: Rscript npsf.R TABLE REPLICATES
# Bootstraps the VRS scores in input orientation with npsf, and prints the seconds that took.
suppressMessages(library(npsf))
arguments <- commandArgs(trailingOnly = TRUE)
table <- read.csv(arguments[1], check.names = FALSE)
marks <- substr(names(table), 1, 3)
names(table) <- paste0("v", seq_along(table))
side <- function(mark) paste(names(table)[marks == mark], collapse = " + ")
model <- as.formula(paste(side("(O)"), "~", side("(I)")))
set.seed(1)
time <- system.time(
  teradialbc(model, data = table, rts = "V", base = "input", reps = as.integer(arguments[2]),
             print.level = 0, dots = FALSE)
)
cat("\n", time[["elapsed"]], "\n")
