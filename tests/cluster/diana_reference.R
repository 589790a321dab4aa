# Writes diana_reference.json: what R's cluster::diana gives for simulated inputs, most with ties.
# Run it in this folder. Inputs are whole numbers, so that Python rebuilds the same distances.
library(cluster)
library(jsonlite)
set.seed(1)

record <- function(d, input) {
  tree <- diana(d, diss = TRUE)
  n <- attr(d, "Size")
  ks <- if (n <= 12) 1:n else c(2, 3, 7, n %/% 2)
  cuts <- cutree(as.hclust(tree), ks)
  toJSON(c(input, list(
    order = tree$order, heights = tree$height, coefficient = unbox(tree$dc),
    cuts = setNames(lapply(seq_along(ks), function(i) unname(cuts[, i])), ks)
  )), digits = 15, na = "null")
}
of_pairs <- function(n, values, divisor) {
  pairs <- values[sample.int(length(values), n * (n - 1) / 2, replace = TRUE)]
  d <- structure(pairs / divisor, Size = n, class = "dist")
  record(d, list(pairs = pairs, divisor = unbox(divisor)))
}
of_points <- function(n, side) {
  points <- matrix(sample.int(side, 2 * n, replace = TRUE), n)
  record(dist(points), list(points = points))
}

cases <- unlist(lapply(c(2:12, 17, 30), function(n) c(
  of_pairs(n, 1:3, 1), of_pairs(n, 0:2, 1), of_pairs(n, 1:4, 10), of_pairs(n, 1, 10),
  of_points(n, 4), of_points(n, 10000)
)))
cases <- c(
  cases, of_pairs(5, 0, 1), of_pairs(6, 1, 1),
  of_points(150, 6), of_points(300, 8), of_points(300, 10000), of_pairs(260, 1:4, 10)
)
writeLines(c("[", paste(cases, collapse = ",\n"), "]"), "diana_reference.json")
