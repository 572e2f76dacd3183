"""Real PostgreSQL and nginx servers on loopback, for tests and benchmarks.

`python -m tests.services COMMAND...` runs a command with a PostgreSQL server. Tests then give each library a
database of its own on it, and anything else finds an empty one in SHUYING_DATABASE_URL. `--many-databases`, before
the command, sets the server up for a whole run of tests.
"""

import contextlib
import hashlib
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

DEPLOY = Path(__file__).parent.parent / "deploy"
SERVER_VARIABLE = "SHUYING_TEST_POSTGRESQL"
INITDB = shutil.which("initdb") or next(iter(sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))), None)
# Under Wine, the Linux program would be found.
NGINX = os.name != "nt" and (shutil.which("nginx") or shutil.which("/usr/sbin/nginx"))
AS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0
# The tests leave a thousand databases, which would each be logged, and visited by a vacuum every minute.
_FOR_MANY_DATABASES = ("autovacuum=off", "full_page_writes=off", "wal_level=minimal", "max_wal_senders=0")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextlib.contextmanager
def postgresql(*settings):
    """Yields the server's URL, without a database. It is set up by the example in deploy/."""
    tools, port, user = Path(INITDB).resolve().parent, free_port(), "postgres" if AS_ROOT else None
    with tempfile.TemporaryDirectory(prefix="shuying-postgresql-") as folder:
        if user:
            shutil.chown(folder, user)

        def run(tool, *arguments, **options):
            subprocess.run(
                [tools / tool, *arguments], user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL, **options
            )

        run("initdb", "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        options = f"-p {port} -h 127.0.0.1 -k {folder} -c fsync=off -c jit=off -c max_connections=200"
        options += "".join(f" -c {setting}" for setting in settings)
        run("pg_ctl", "start", "-w", "-D", "data", "-l", "log", "-o", options)
        try:
            run(
                "psql",
                "-h",
                folder,
                "-p",
                str(port),
                "-U",
                "postgres",
                "-v",
                "ON_ERROR_STOP=1",
                input=(DEPLOY / "postgresql.sql").read_bytes(),
            )
            yield f"postgresql://postgres@127.0.0.1:{port}"
        finally:
            run("pg_ctl", "stop", "-m", "immediate", "-D", "data")


def _database_name(home):
    return "home_" + hashlib.sha256(str(home).encode()).hexdigest()[:16]


def copy_database(server, source, target):
    """Replaces the database of the home `target` by a copy of that of `source`, or by an empty one."""
    import psycopg

    template = _database_name(source) if source else "template1"
    with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
        connection.execute(f"DROP DATABASE IF EXISTS {_database_name(target)} WITH (FORCE)")
        connection.execute(f"CREATE DATABASE {_database_name(target)} TEMPLATE {template}")


def database_for(server, home, source=None):
    """Gives the home's database. If it has none yet, that is a copy of the database of the home `source`, or empty."""
    import psycopg

    name, template = _database_name(home), _database_name(source) if source else "template1"
    with (
        psycopg.connect(f"{server}/postgres", autocommit=True) as connection,
        contextlib.suppress(psycopg.errors.DuplicateDatabase),
    ):
        connection.execute(f"CREATE DATABASE {name} TEMPLATE {template} STRATEGY FILE_COPY")
    return f"{server}/{name}"


@contextlib.contextmanager
def nginx(home, ports, more="", certificate=None):
    """The example in deploy/, with only its ports and folders changed. Yields its address.

    `certificate` is a folder with the two files that TLS needs. Without it the site is served plain.
    """
    port, site = free_port(), (DEPLOY / "nginx.conf").read_text()
    site = site.replace("listen 80;", f"listen 127.0.0.1:{free_port()};")
    site = site.replace("listen 443 ssl;", f"listen 127.0.0.1:{port} {'ssl' if certificate else ''}; {more}")
    site = site.replace("/etc/ssl/shuying", str(certificate)) if certificate else re.sub("ssl_certificate.*", "", site)
    site = (
        site.replace("/var/lib/shuying", str(home)).replace(":8001", f":{ports[0]}").replace(":8002", f":{ports[-1]}")
    )
    with tempfile.TemporaryDirectory(prefix="shuying-nginx-") as folder:
        site = site.replace("/var/cache/shuying-nginx", f"{folder}/cache")
        temporary = "".join(
            f"{kind}_temp_path {folder}/{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        Path(folder, "nginx.conf").write_text(
            f"daemon off; {'user root;' * AS_ROOT} pid {folder}/pid; error_log {folder}/log; "
            "events { worker_connections 2048; } http "
            f"{{ {temporary}\n{site} }}"
        )
        with subprocess.Popen([NGINX, "-p", folder, "-e", f"{folder}/log", "-c", f"{folder}/nginx.conf"]) as process:
            try:
                while not Path(folder, "pid").exists():
                    assert process.poll() is None, Path(folder, "log").read_text()
                    time.sleep(0.05)
                yield f"{'https' if certificate else 'http'}://127.0.0.1:{port}"
                log = Path(folder, "log").read_text()
                assert "client:" not in log, f"nginx logged a reader: {log}"
            finally:
                process.terminate()


if __name__ == "__main__":
    has_many_databases = sys.argv[1] == "--many-databases"
    command = sys.argv[2:] if has_many_databases else sys.argv[1:]
    with postgresql(*(_FOR_MANY_DATABASES if has_many_databases else ())) as started:
        given = {
            SERVER_VARIABLE: started,
            "SHUYING_DATABASE_URL": started.replace("postgres@", "shuying@") + "/shuying",
        }
        sys.exit(subprocess.run(command, env=os.environ | given).returncode)
