from pathlib import Path

import pytest

from trusstopo.linalg import cgroups


@pytest.mark.parametrize(
    "files",
    [
        {"cpu.max": "150000 100000", "memory.max": "4000000000"},
        {
            "cpu/cpu.cfs_quota_us": "150000",
            "cpu/cpu.cfs_period_us": "100000",
            "memory/memory.limit_in_bytes": "4000000000",
        },
    ],
)
def test_a_containers_limits_are_followed(files, monkeypatch):
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    Path("own").write_text("0::/job" if "cpu.max" in files else "4:memory:/job\n3:cpu,cpuacct:/job")
    monkeypatch.setattr(cgroups, "MEMBERSHIPS", Path("own"))
    monkeypatch.setattr(cgroups, "ROOT", Path.cwd())
    assert (cgroups.core_limit(), cgroups.memory_limit()) == (1.5, 4e9)
