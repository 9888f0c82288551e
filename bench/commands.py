"""Times whole commands, start-up included."""
from harness import Tool, header, row

COLD = "households fit examples/common-cold/chains.csv"

WORKLOADS = [
    ("Common cold: seven models, profiles and bootstraps", COLD, "0.5 s"),
    ("The same with the HTML report", COLD + " --report cold.html", "3 s"),
    ("A list of 1,000,000 people, seven models", "households fit people.csv", "5 s, 500 MB"),
    ("Final sizes in 60 groups of 100, six models", "households fit classes.csv", ""),
    ("Exact size, duration and course, 500 people", "chain exact --susceptible 499 --p 0.0045 --json", "1 s"),
    ("Exact final size, 10,000", "chain exact --susceptible 9999 --p 0.0002 --size-only --json", "1 s"),
    ("Exact final size, 100,000", "chain exact --susceptible 99999 --p 0.00002 --size-only --json", "30 s, 500 MB"),
    ("Exact final size, 1,000,000", "chain exact --susceptible 999999 --p 0.000002 --size-only --json", ""),
]


def main(tool):
    tool.output("households simulate --p 0.15 --size 2,3,4,5,6 --households 250000 --form people --seed 1 --out people.csv")
    tool.output("households simulate --p 0.015 --size 100 --households 60 --form final-sizes --seed 1 --out classes.csv")
    header("Workload", "Time", "Peak memory", "Target")
    for name, command, target in WORKLOADS:
        seconds, megabytes = tool.measure(command)
        row(name, f"{seconds:.2f} s", f"{megabytes:.0f} MB", target)


if __name__ == "__main__":
    main(Tool())
