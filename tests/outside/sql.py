"""psql, psycopg and pandas use the PostgreSQL protocol, and a terminal uses the shell."""

import datetime
import os
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pandas
import pexpect
import psycopg
import sqlalchemy
from demo import SQL_SECONDS, Demo

COUNTIES = "SELECT DISTINCT county_name FROM payments JOIN organizations USING (organization_id) ORDER BY 1"
RUNAWAY_JOIN = "SELECT max(a.credit + b.credit - c.debit * d.debit) FROM ledger_lines a, ledger_lines b, ledger_lines c, ledger_lines d"
STALLING = "SELECT value FROM generate_series(1, 1000000000000) WHERE value + 0 < 50000"
ENDLESS_JOIN = (
    "SELECT max(credit + value) FROM ledger_lines, generate_series(1, 1000000000000)"
)
FRUITLESS_JOIN = "SELECT count(*) FROM generate_series(1, 3000000) a JOIN generate_series(1, 300000000) b ON a.value + b.value < 0"
RUNAWAY_RECURSION = "WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM r) SELECT max(n) FROM r"


def address(demo: Demo, user: str, mode: str = "verify-full") -> str:
    return f"postgresql://{user}:{demo.password}@127.0.0.1:{demo.sql_port}/almoner?sslmode={mode}&sslrootcert={demo.certificate}"


def psql(url: str, command: str) -> subprocess.CompletedProcess[str]:
    arguments = [
        "psql",
        "--no-psqlrc",
        "--no-align",
        "--tuples-only",
        url,
        "--command",
        command,
    ]
    return subprocess.run(arguments, check=False, capture_output=True, text=True)


def answer(url: str, command: str) -> list[str]:
    done = psql(url, command)
    assert done.returncode == 0 and not done.stderr, (command, done.stderr)
    return done.stdout.splitlines()


def refusal(url: str, command: str) -> str:
    done = psql(url, command)
    assert done.returncode != 0 and not done.stdout, (command, done.stdout)
    return done.stderr


def county_analyst(demo: Demo) -> str:
    role = {
        "role": "analyst",
        "scope": "ORGANIZATION",
        "organizationId": demo.county("Sacramento"),
    }
    user = {
        "username": "county_analyst",
        "displayName": "Demo",
        "password": demo.password,
        "roles": [role],
    }
    demo.does("createUser", user, "user { id }")
    return address(demo, "county_analyst")


def check_scope(demo: Demo, analyst: str) -> None:
    assert len(answer(address(demo, "analyst"), COUNTIES)) > 1
    assert answer(analyst, COUNTIES) == ["Sacramento"]
    tables = [line.split("|")[1] for line in answer(analyst, r"\dt")]
    assert "payments" in tables and "person_details" not in tables, tables
    assert any(
        "person_details" in line for line in answer(address(demo, "admin"), r"\dt")
    )
    columns = [line.split("|")[:2] for line in answer(analyst, r"\d payments")]
    assert ["pay_date", "date"] in columns and ["payment_id", "bigint"] in columns, (
        columns
    )
    assert (
        answer(
            analyst,
            "SELECT * FROM information_schema.columns WHERE column_name = 'last_name'",
        )
        == []
    )
    assert "READ_RESTRICTED" in refusal(analyst, "SELECT last_name FROM person_details")
    assert answer(analyst, "SELECT current_user") == ["county_analyst"]
    assert "needs TLS" in refusal(address(demo, "analyst", "disable"), "SELECT 1")
    assert "RUN_SQL" in refusal(address(demo, "help_desk"), "SELECT 1")
    print("psql: a county analyst sees one county, and no restricted column")


def is_querying(demo: Demo) -> bool:
    """Whether a warehouse thread wants the processor at every look, however busy the machine is."""
    for _ in range(50):
        states = []
        for thread in Path(f"/proc/{demo.process_id}/task").glob("*/stat"):
            with suppress(OSError):
                states.append(thread.read_text().split()[1:3])
        if ["(warehouse)", "R"] not in states:
            return False
        time.sleep(0.2)
    return True


def check_limits(demo: Demo, analyst: str) -> None:
    out, private = demo.folder / "copied.csv", demo.folder / "private.csv"
    private.write_text("secret\n1\n")
    for command, why in [
        (f"COPY payments TO '{out}'", "only SELECT"),
        ("COPY (SELECT * FROM payments) TO STDOUT", "only SELECT"),
        ("CREATE TABLE mine AS SELECT * FROM payments", "only SELECT"),
        ("SELECT * INTO mine FROM payments", "only SELECT"),
        ("DROP TABLE payments", "only SELECT"),
        ("EXPLAIN ANALYZE SELECT * FROM payments", "only SELECT"),
        (f"CREATE EXTERNAL TABLE t STORED AS CSV LOCATION '{private}'", "only SELECT"),
        ("SET datafusion.runtime.memory_limit = '100G'", "cannot be set"),
        ("SET statement_timeout = 0", "cannot be set"),
        (f"SELECT * FROM '{private}'", "not found"),
        (f'SELECT * FROM "{demo.data}/warehouse/current/payments/"', "not found"),
    ]:
        assert why in refusal(analyst, command), command
    assert not out.exists()

    with ThreadPoolExecutor() as pool:
        runaways = [
            pool.submit(refusal, analyst, query)
            for query in [RUNAWAY_JOIN, ENDLESS_JOIN, RUNAWAY_RECURSION]
        ]
        slowest = 0.0
        while not all(runaway.done() for runaway in runaways):
            started = time.monotonic()
            assert demo.query("{ payments { totalCount } }")["payments"]["totalCount"]
            slowest = max(slowest, time.monotonic() - started)
            time.sleep(0.5)
        for runaway in runaways:
            assert re.search("was stopped|more memory than", runaway.result()), (
                runaway.result()
            )
    assert slowest < SQL_SECONDS / 4, slowest
    assert not is_querying(demo)
    for query in [ENDLESS_JOIN, FRUITLESS_JOIN]:
        with psycopg.connect(analyst) as connection, ThreadPoolExecutor() as pool:
            running = pool.submit(connection.execute, query)
            time.sleep(4)
            connection.cancel_safe()
            assert isinstance(running.exception(), psycopg.errors.QueryCanceled), query
        assert not is_querying(demo), query
    print(
        f"psql: writes and runaway queries are stopped, while GraphQL answers in {slowest:.2f} s"
    )


def check_psycopg(demo: Demo) -> None:
    total = Decimal(demo.query("{ paymentTotals { gross } }")["paymentTotals"]["gross"])
    with psycopg.connect(address(demo, "analyst")) as connection:
        paid = connection.execute(
            "SELECT payment_id, gross, pay_date, program FROM payments"
        ).fetchall()
        assert sum(gross for _, gross, _, _ in paid) == total
        query = "SELECT count(*), sum(gross) FROM payments WHERE gross > %s AND pay_date >= %s AND program = %s"
        for least in [0, Decimal("999.995"), 1000.5, 2000]:
            for binary in [False, True]:
                first = datetime.date(2026, 3, 1)
                kept = [
                    gross
                    for _, gross, day, program in paid
                    if gross > least and day >= first and program == "PCSP"
                ]
                found = connection.execute(
                    query, [least, first, "PCSP"], prepare=True, binary=binary
                )
                assert found.fetchone() == (len(kept), sum(kept) or None), least
        ids = [row[0] for row in paid[:3]]
        cases: list[tuple[str, list[object], list[tuple[object, ...]]]] = [
            ("SELECT count(*) FROM payments WHERE payment_id = ANY(%s)", [ids], [(3,)]),
            (
                "SELECT count(*) FROM organizations WHERE name = ANY(%s)",
                [["Kern", "Los Angeles"]],
                [(2,)],
            ),
            (
                "SELECT name FROM organizations WHERE name = %s OR name = %s LIMIT %s",
                [None, "Kern", 5],
                [("Kern",)],
            ),
            ("SELECT name FROM organizations WHERE name = %s", ["Kern' OR ''='"], []),
            ("SELECT %s, %s, %s", ["{é}", True, None], [("{é}", True, None)]),
        ]
        for query, values, expected in cases:
            assert connection.execute(query, values).fetchall() == expected, query
        last = connection.execute("SELECT max(started_at) FROM visits").fetchall()[0][0]
        assert connection.execute(
            "SELECT max(started_at) FROM visits WHERE started_at >= %s", [last]
        ).fetchall() == [(last,)]

        with ThreadPoolExecutor() as pool:
            # It has sent its first rows, and then looks for more in vain.
            running = pool.submit(connection.execute, STALLING)
            time.sleep(2)
            connection.cancel_safe()
            assert isinstance(running.exception(), psycopg.errors.QueryCanceled)
        assert connection.execute("SELECT 1").fetchall() == [(1,)]

    engine = sqlalchemy.create_engine(
        address(demo, "analyst").replace("postgresql", "postgresql+psycopg", 1)
    )
    frame = pandas.read_sql(
        "SELECT gross FROM payments WHERE gross <> %(none)s",
        engine,
        params={"none": 0},
        coerce_float=False,
    )
    assert frame["gross"].sum() == total
    engine.dispose()
    print(
        "psycopg and pandas: prepared statements give exact money, in text and in binary"
    )


def check_shell(demo: Demo) -> None:
    def shell() -> "pexpect.spawn[str]":
        arguments = [*demo.program[1:], "sql", "--user", "county_analyst"]
        opened = pexpect.spawn(
            demo.program[0],
            arguments,
            encoding="utf-8",
            env={**os.environ, "TERM": "xterm"},
        )
        opened.expect_exact("almoner=> ")
        return opened

    first = shell()
    for line, expected in [
        ("SELECT nothing;", "SQL_INVALID"),
        ("SELECT 6 * 7", "almoner-> "),
        ("AS answer;", "42"),
    ]:
        first.sendline(line)
        first.expect_exact(expected)
        if line.endswith(";"):
            first.expect_exact("almoner=> ")
    first.sendeof()
    first.expect(pexpect.EOF)

    second = shell()
    up_arrow = "\x1b[A"
    second.sendline(up_arrow)
    second.expect_exact("42")
    second.expect_exact("almoner=> ")
    second.sendline(RUNAWAY_RECURSION + ";")
    time.sleep(2)
    second.sendintr()
    second.expect_exact("the query was stopped")
    second.expect_exact("almoner=> ")
    second.sendline(r"\q")
    second.expect(pexpect.EOF)
    print("The shell remembers its history, and Ctrl-C stops a query")


def check(demo: Demo) -> None:
    analyst = county_analyst(demo)
    check_scope(demo, analyst)
    check_psycopg(demo)
    check_limits(demo, analyst)
    check_shell(demo)
