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


def main(tool):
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
    main(Tool())
