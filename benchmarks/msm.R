# Reads lines of "age count0 ... countV". Prints the seconds per series, then each series' rate.
library(msm)
surveys <- as.matrix(read.table(file("stdin")))

one_rate <- function(survey) {
  grade <- rep(1:6, survey[-1])
  seen <- data.frame(
    member = rep(seq_along(grade), each = 2),
    age = c(0, survey[[1]]),
    state = c(rbind(1, grade))
  )
  start <- cbind(0, rbind(diag((mean(grade) - 1) / survey[[1]], 5), 0))
  fit <- msm(state ~ age, subject = member, data = seen, qmatrix = start,
             qconstraint = rep(1, 5), control = list(fnscale = nrow(seen)))
  fit$Qmatrices$baseline[1, 2]
}

seconds <- system.time(rates <- apply(surveys, 1, one_rate))[["elapsed"]]
cat(seconds / nrow(surveys), rates)
