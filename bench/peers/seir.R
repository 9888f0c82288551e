# SEIR by lsoda, with the model in C. Prints the time for one solution after a warm-up, and then the compartments by day.
library(deSolve)
dyn.load("./seir.so")
given <- as.numeric(commandArgs(TRUE))
once <- function() lsoda(c(1e6 - 10, 0, 10, 0), 0:given[1], "slopes", NULL, rtol = given[2], atol = given[2], dllname = "seir", initfunc = NULL)
for (i in 1:200) once()
cat(system.time(for (i in 1:3000) once())[["elapsed"]] / 3000, "\n")
for (column in 2:5) cat(format(once()[, column], digits = 17), "\n")
