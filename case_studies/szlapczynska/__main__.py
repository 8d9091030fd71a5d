from functools import partial

from case_studies.drawing import maps_and_fronts
from case_studies.running import main
from case_studies.szlapczynska.study import FORMATS, VOYAGES, run

draw = partial(maps_and_fronts, criteria=["time", "safety_index"], title="Szlapczynska")

if __name__ == "__main__":
    raise SystemExit(main("szlapczynska", VOYAGES, run, draw, FORMATS))
