# mgcv's REML smoother with its band. Prints its seconds, and its rms from the true curve.
suppressMessages(library(mgcv))
rows <- read.csv("series.csv")
job <- function() {
  predict(gam(y ~ s(x, bs = "cr", k = 100), data = rows, method = "REML"), se.fit = TRUE)
}
invisible(job())
seconds <- system.time(found <- job())[["elapsed"]]
cat(seconds, sqrt(mean((found$fit - sin(rows$x / 50))^2)), "\n")
