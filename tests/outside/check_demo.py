"""Has other people's programs judge the demo's files and its transport.

Usage: check_demo.py ALMONER AUDIT_SCRIPT
"""

import json
import subprocess
import sys
import tempfile
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import achkit
import duckdb
import pyarrow.parquet


@dataclass
class Demo:
    program: list[str]
    url: str
    token: str

    def run(self, *arguments: str) -> str:
        done = subprocess.run(
            [*self.program, *arguments], check=True, stdout=subprocess.PIPE, text=True
        )
        return done.stdout.strip()

    def fetch(self, url: str, body: bytes | None = None) -> bytes:
        headers = {
            "Authorization": f"Bearer {self.token}",
            "Content-Type": "application/json",
        }
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(urllib.request.Request(url, body, headers)) as response:
            return bytes(response.read())

    def query(self, query: str) -> Any:
        answer = json.loads(self.fetch(self.url, json.dumps({"query": query}).encode()))
        assert "errors" not in answer, answer
        return answer["data"]


@contextmanager
def serving(binary: str, folder: str) -> Iterator[Demo]:
    program = [binary, "--data", folder]
    command = [*program, "demo", "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            printed: dict[str, str] = {}
            for line in server.stdout:
                label, _, value = line.partition(":")
                printed[label] = value.strip()
                if label == "Token":
                    break
            yield Demo(program, printed["API"], printed["Token"])
        finally:
            server.terminate()


def check_bank_files(demo: Demo) -> None:
    runs = demo.query(
        "{ payRuns { nodes { totals { byDeposit } bankFile { download { url } } } } }"
    )["payRuns"]["nodes"]
    files = [
        demo.fetch(demo.url.replace("/graphql", run["bankFile"]["download"]["url"]))
        for run in runs
    ]
    assert files[0].decode().strip() == demo.run("payroll", "ach", "--out", "-")
    for run, file in zip(runs, files, strict=True):
        verdict = achkit.validate(file.decode("ascii"))
        assert verdict["ok"], verdict
        (batch,) = achkit.parse(file.decode("ascii"))["batches"]
        cents = sum(entry["amount_cents"] for entry in batch["entries"])
        assert cents == Decimal(run["totals"]["byDeposit"]) * 100
    print(f"achkit: {len(files)} bank files are valid and match their runs")


def check_totals(demo: Demo, snapshot: Path) -> None:
    served = demo.query(
        "{ paymentTotals { gross net } ledgerBalances { account debits credits } }"
    )
    ledger = {balance["account"]: balance for balance in served["ledgerBalances"]}
    totals = (
        Decimal(served["paymentTotals"]["gross"]),
        Decimal(served["paymentTotals"]["net"]),
    )
    assert totals[1] > 0
    assert totals == (
        Decimal(ledger["WAGES"]["debits"]) - Decimal(ledger["WAGES"]["credits"]),
        Decimal(ledger["NET_PAY"]["credits"]) - Decimal(ledger["NET_PAY"]["debits"]),
    )
    queries = {
        "payments": "sum(gross), sum(net)",
        "ledger_lines": "sum(debit - credit) FILTER (account = 'WAGES'),"
        " sum(credit - debit) FILTER (account = 'NET_PAY')",
    }
    for table, sums in queries.items():
        read = duckdb.execute(
            f"SELECT {sums} FROM read_parquet(?)", [f"{snapshot}/{table}/*.parquet"]
        )
        assert read.fetchone() == totals, table
    print(f"DuckDB, GraphQL and the ledger agree: gross {totals[0]}, net {totals[1]}")


def check_parquet(demo: Demo, snapshot: Path) -> None:
    manifest = json.loads((snapshot / "manifest.json").read_text())
    files = [file for table in manifest["tables"] for file in table["files"]]
    for file in files:
        rows = pyarrow.parquet.read_table(snapshot / file["path"]).num_rows
        assert rows == file["rows"], file
    out = snapshot.parent.parent / "answer.parquet"
    demo.run("sql", "SELECT period, pay_date, net FROM payments", "--out", str(out))
    types = [str(kind) for kind in pyarrow.parquet.read_schema(out).types]
    assert types == ["string", "date32[day]", "decimal128(18, 2)"], types
    print(f"pyarrow: {len(files)} files have the rows that the manifest says")


def check_claims(demo: Demo, folder: Path) -> None:
    files = demo.query("{ claimFiles { nodes { kind download { url fileName } } } }")
    kinds = {file["kind"] for file in files["claimFiles"]["nodes"]}
    assert kinds == {"PROFESSIONAL", "INSTITUTIONAL"}, kinds
    for file in files["claimFiles"]["nodes"]:
        path = folder / file["download"]["fileName"]
        url = demo.url.replace("/graphql", file["download"]["url"])
        path.write_bytes(demo.fetch(url))
        # Its exit status is 1 for good and bad files alike.
        done = subprocess.run(
            ["x12valid", str(path)], check=False, capture_output=True, text=True
        )
        log = done.stdout + done.stderr
        assert f"{path}: OK" in log.splitlines() and "ERROR" not in log, log
        demo.run("import", "x12-answers", f"{path}.997")
    sent = demo.query("{ claims { nodes { status file { id } } } }")["claims"]["nodes"]
    statuses = {claim["status"] for claim in sent if claim["file"]}
    assert statuses == {"SYNTAX_ACCEPTED"}, statuses
    print("pyx12: the 837P and 837I files are valid, and its 999s were read back")


def main(binary: str, audit_script: str) -> None:
    with tempfile.TemporaryDirectory() as folder, serving(binary, folder) as demo:
        snapshot = Path(demo.run("snapshot"))
        check_bank_files(demo)
        check_totals(demo, snapshot)
        check_parquet(demo, snapshot)
        check_claims(demo, Path(folder))
        subprocess.run(["node", audit_script, demo.url], check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
