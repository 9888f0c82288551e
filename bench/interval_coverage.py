"""Measures how often the 95% intervals of each household model hold the truth."""
from harness import Tool, header, row

MODELS = {
    "reed-frost": "--p 0.15",
    "greenwood": "--p 0.15",
    "general": "--p 0.15,0.25",
    "kermack-mckendrick": "--p 0.15",
    "random-infectiousness": "--p 0.15 --dispersion 0.2",
    "random-household-reed-frost": "--p 0.15 --dispersion 0.2",
    "random-household-greenwood": "--p 0.15 --dispersion 0.2",
    "community": "--p 0.15 --b 0.85",
}
PEOPLE = "--p 0.25 --size 2,3,4,5,6 --households 200 --susceptibility vaccinated=0.5 --infectivity vaccinated=0.7 --seed 1"
ONSETS = "--model hazard --community 0.002 --follow-up 21"
STUDIES_OF_PEOPLE = [
    ("Final sizes, a quarter of contacts untested", "--untested 0.25", 1000),
    ("Onsets", ONSETS, 1000),
    ("Onsets, a quarter untested", ONSETS + " --untested 0.25", 400),
]


def by_person(tool):
    header("Data", "Studies", "p", "Susceptibility", "Infectivity", "community", "serial_mean", "serial_sd")
    for name, options, runs in STUDIES_OF_PEOPLE:
        result = tool.json(f"households simulate {PEOPLE} {options} --runs {runs}")
        cells = [f"{100 * each['coverage']:.1f}" for each in result["precision"].values()]
        row(name, f"{runs - result['failed_runs']:,}", *cells, *[""] * (6 - len(cells)))


def by_counts(tool):
    header("Model", "Truth", "30, chains", "30, final sizes", "300, chains", "300, final sizes")
    for model, truth in MODELS.items():
        cells = []
        for households in 30, 300:
            for form in "chains", "final-sizes":
                if model == "community" and form == "chains":
                    cells.append("")
                    continue
                result = tool.json(f"households simulate --model {model} {truth} --size 3,4,5 --households {households} --form {form} --runs 4000 --seed 1")
                assert result["failed_runs"] == 0, f"{model} failed to converge"
                cells.append(" / ".join(f"{100 * each['coverage']:.1f}" for each in list(result["precision"].values())[:2]))
        row(f"`{model}`", " / ".join(f"{name} = {value:g}" for name, value in list(result["truth"].items())[:2]), *cells)


if __name__ == "__main__":
    sirkit = Tool()
    by_person(sirkit)
    by_counts(sirkit)
