import os
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
import tenacity.nap

from seaweigh.cli import fetching
from seaweigh.fetch import data_store
from tests.fetch.services import KEY, Services
from tests.loopback import serving

NOW = datetime(2026, 7, 20, 10, tzinfo=UTC).timestamp()


@pytest.fixture(autouse=True)
def services(monkeypatch, tmp_path):
    """Both clients point at loopback, with no account of the user's. Waits are noted, not made."""
    services = Services()
    services.waits = []
    monkeypatch.setattr(fetching, "time", SimpleNamespace(time=lambda: NOW))
    for module in (data_store, tenacity.nap):
        monkeypatch.setattr(module, "time", SimpleNamespace(sleep=services.waits.append))
    for name in [name for name in os.environ if name.startswith(("ECMWF_", "CDSAPI_"))]:
        monkeypatch.delenv(name)
    with serving(services) as services.url:
        (tmp_path / "cdsapirc").write_text(f"url: {services.url}/api\nkey: {KEY}\n")
        monkeypatch.setenv("CDSAPI_RC", str(tmp_path / "cdsapirc"))
        monkeypatch.setenv("ECMWF_DATASTORES_RC_FILE", str(tmp_path / "none"))
        monkeypatch.setenv("SEAWEIGH_FORECAST_SOURCE", services.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield services
        services.released.set()
