"""Cached pictures under wrk: nginx alone, gunicorn alone, and gunicorn behind nginx. Needs wrk and nginx."""

import json
import re
import subprocess

from benchmarks.common import BATCH, fetch, scanned_page, scratch, write_delivery
from tests.services import nginx
from tests.support import serving, shuying


def per_second(address: str) -> float:
    said = subprocess.run(["wrk", "-t1", "-c16", "-d6s", address], capture_output=True, text=True, check=True).stdout
    assert "Non-2xx" not in said, said
    return float(re.findall(r"Requests/sec:\s*([\d.]+)", said)[0])


def main() -> None:
    with scratch() as folder:
        home = folder / "home"
        write_delivery(folder / "disk", 1, 3, scanned_page())
        shuying(home, "load", folder / "disk")
        with serving(home) as alone:
            picture = json.loads(fetch(f"{alone.address}/api/books/{BATCH}_001"))["pages"][0]["image"]
            size = len(fetch(alone.address + picture))
            rates = {"gunicorn alone": per_second(alone.address + picture)}
        cached = next(home.glob("cache/*/*-screen.jpg"))
        with (
            serving(home, trusted_proxies=1, accel_redirect="/_shuying") as behind,
            nginx(home, [behind.port], f"location = /plain.jpg {{ alias {cached}; }}") as address,
        ):
            rates["gunicorn behind nginx"] = per_second(address + picture)
            baseline = per_second(f"{address}/plain.jpg")
    print(f"nginx alone: {baseline:.0f} pictures of {size // 1000} KB a second")
    for name, rate in rates.items():
        print(f"{name}: {rate:.0f} a second, {rate / baseline:.2f} of nginx")


if __name__ == "__main__":
    main()
