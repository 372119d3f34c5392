# Writes the files in this folder. Run it here: LC_ALL=C.UTF-8 Rscript make.R
sites <- data.frame(site = c("Alder", "Birch", "Cedar"), staff = c(2L, 4L, 5L), loans = c(4, 6, 0.1))
for (how in c("gzip", "bzip2", "xz")) saveRDS(sites, paste0(how, ".rds"), compress = how)
saveRDS(sites, "plain.rds", compress = FALSE)
saveRDS(sites, "text.rds", ascii = TRUE, compress = FALSE)
save(sites, file = "text.RData", ascii = TRUE)
save(sites, file = "version2.rda", version = 2, compress = "xz")
saveRDS(structure(sites, class = c("tbl_df", "tbl", "data.frame")), "tibble.rds")
figures <- as.matrix(sites[-1])
rownames(figures) <- sites$site
saveRDS(figures, "matrix.rds")
saveRDS(list(y2019 = sites, y2020 = transform(sites, staff = staff * 2)), "list.rds")

later <- transform(sites, staff = 7:9)
rate <- 0.05
tidy <- compiler::cmpfun(function(x) stop("this must never run"))
fit <- lm(loans ~ staff, sites)
huge <- 1:2000000000
save(rate, tidy, fit, huge, sites, later, file = "workspace.RData")
save(rate, tidy, file = "no_table.RData")
saveRDS(unname(figures), "bare_matrix.rds")
saveRDS(structure(list(x = huge), class = "data.frame", row.names = c(NA, -length(huge))), "huge.rds")

kinds <- data.frame(
  name = c("Zürich", iconv("Besançon", "UTF-8", "latin1"), NA),
  size = factor(c("30", NA, "10")),
  count = c(1L, NA, 3L),
  amount = c(NaN, 1e-7, NA),
  open = c(TRUE, FALSE, NA),
  day = as.Date(c("2020-03-31", NA, "1960-01-01")),
  time = as.POSIXct(c("2020-01-01 00:00", "2020-07-01 09:30", NA), tz = "Asia/Tokyo"),
  code = as.character(101:103),
  sorted = sort(c(3.5, 1.5, 2.5))
)
kinds$big <- structure(c(5, 7, 0) * 2^-1074, class = "integer64")
kinds$answer <- structure(c(1, 99, 2), na_values = 99, class = "haven_labelled_spss")
kinds$pair <- cbind(a = 1:3, b = 4:6)
kinds$nested <- list(1, 2:3, "x")
saveRDS(kinds, "kinds.rds")
saveRDS(sites[c(3, 1), -1], "subset.rds")
unmarked <- transform(sites, site = c("\xcc\xee\xf1\xea\xe2\xe0", "b", "c"))
saveRDS(unmarked, "unmarked.rds", version = 2)
