# Times pcaPP's l1median_NLM and l1median_VaZh for fermat_weber_peers.cpp: Rscript THIS INPUT OUTPUT
# The input holds doubles: the rows, the columns, the highest objective that passes, and the points by column.
paths <- commandArgs(trailingOnly = TRUE)
input <- file(paths[1], "rb")
header <- readBin(input, "double", 3)
points <- matrix(readBin(input, "double", header[1] * header[2]), header[1])
close(input)

passes <- function(location) isTRUE(sum(sqrt(rowSums(sweep(points, 2, location)^2))) <= header[3])

# The default start, the median of each column, costs more than the solve, so the faster of it and the mean counts.
milliseconds <- function(method, start) {
  for (tolerance in 10^-(1:15)) {
    run <- function() suppressWarnings(method(points, maxit = 1000, tol = tolerance, m.init = start(points)))
    first <- system.time(answer <- run(), gcFirst = FALSE)[["elapsed"]]
    if (!passes(answer$par)) next
    again <- if (first < 0.5) replicate(3, system.time(run())[["elapsed"]])
    return(1000 * min(first, again))
  }
  Inf
}

fastest <- function(method) min(milliseconds(method, colMeans), milliseconds(method, pcaPP:::.colMedians))
writeLines(as.character(c(fastest(pcaPP::l1median_NLM), fastest(pcaPP::l1median_VaZh))), paths[2])
