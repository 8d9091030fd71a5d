"""Make the tables again: python -m tables"""

from __future__ import annotations

import gzip
import json

import numpy as np

from seaweigh.geo import banks, land_mask, lanes, port_list
from tables.banks import bank_table
from tables.land import land_table
from tables.lanes import lane_table
from tables.ports import port_table

mask = land_table()
np.savez_compressed(land_mask.TABLE, tile_of=mask.tile_of, tiles=mask.tiles)
np.savez_compressed(banks.TABLE, depths=bank_table())
found = lane_table()
np.savez_compressed(lanes.TABLE, points=found["points"], edges=found["edges"])
text = json.dumps(port_table(), ensure_ascii=False, separators=(",", ":"))
port_list.TABLE.write_bytes(gzip.compress(text.encode(), mtime=0))
for file in (land_mask.TABLE, banks.TABLE, lanes.TABLE, port_list.TABLE):
    print(f"{file.name}: {file.stat().st_size / 1e3:,.0f} kB")
