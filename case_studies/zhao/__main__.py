from functools import partial

from case_studies.drawing import maps_and_fronts
from case_studies.running import main
from case_studies.zhao.study import FORMATS, VOYAGES, run

draw = partial(maps_and_fronts, criteria=["time", "fuel", "max_risk"], title="Zhao")

if __name__ == "__main__":
    raise SystemExit(main("zhao", VOYAGES, run, draw, FORMATS))
