from case_studies.running import main
from case_studies.wu.figure import draw
from case_studies.wu.study import FORMATS, VOYAGES, run

if __name__ == "__main__":
    raise SystemExit(main("wu", VOYAGES, run, draw, FORMATS))
