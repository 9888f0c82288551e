# SIR in daily binomial steps, with all the runs in one vector.
runs <- 20000; N <- as.numeric(commandArgs(TRUE))
S <- rep(N - 10, runs); I <- rep(10, runs); means <- numeric(365)
taken <- system.time(for (day in 1:365) {
  infected <- rbinom(runs, S, -expm1(-0.25 * I / N))
  recovered <- rbinom(runs, I, -expm1(-0.1))
  S <- S - infected; I <- I + infected - recovered
  means[day] <- mean(I)
})[["elapsed"]]
cat(taken / runs, format(means[80], digits = 17), runs)
