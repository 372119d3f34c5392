# Usage: Rscript benchmarking.R TABLE ORIENTATION [HULL]
# Scores units with the Benchmarking package, and prints "row score seconds" as they finish.
suppressMessages(library(Benchmarking))
arguments <- commandArgs(trailingOnly = TRUE)
table <- read.csv(arguments[1], check.names = FALSE)
X <- as.matrix(table[, startsWith(names(table), "(I)"), drop = FALSE])
Y <- as.matrix(table[, startsWith(names(table), "(O)"), drop = FALSE])
orientation <- if (arguments[2] == "input") "in" else "out"
returns <- c(frh = "add", fdh = "fdh", crs = "crs", vrs = "vrs", nirs = "drs", ndrs = "irs")
returns <- returns[[if (length(arguments) > 2) arguments[3] else "frh"]]

# In random order and growing batches: a run that is cut short has scored a fair sample, and a
# whole run sets up its model only a few times. With AT_ONCE set, one call scores all.
set.seed(1)
remaining <- sample(nrow(X))
smallest <- if (nzchar(Sys.getenv("AT_ONCE"))) nrow(X) else 2
done <- 0
while (length(remaining)) {
  rows <- head(remaining, max(smallest, done %/% 4))
  result <- dea(X[rows, , drop = FALSE], Y[rows, , drop = FALSE], RTS = returns,
                ORIENTATION = orientation, XREF = X, YREF = Y)
  cat(sprintf("%d %.15g %.3f\n", rows - 1, result$eff, proc.time()[["elapsed"]]), sep = "")
  flush(stdout())
  remaining <- remaining[-seq_along(rows)]
  done <- done + length(rows)
}
