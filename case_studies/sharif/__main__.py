from case_studies.running import main
from case_studies.sharif.study import FORMATS, VOYAGES, draw, run

raise SystemExit(main("sharif", VOYAGES, run, draw, FORMATS))
