import numpy as np

from seaweigh.files.array_cache import cached_arrays


def test_a_damaged_cache_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("SEAWEIGH_CACHE", str(tmp_path))
    (tmp_path / "kind-key.npz").write_bytes(b"PK\x03\x04 cut short")
    assert cached_arrays("kind", "key", lambda: [np.arange(3)])[0].tolist() == [0, 1, 2]
    assert cached_arrays("kind", "key", list)[0].tolist() == [0, 1, 2]
