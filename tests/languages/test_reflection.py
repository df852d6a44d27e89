import json
import os
import re
import subprocess
from pathlib import Path

from tests.deploy.tools import tool
from tests.support import ROOT


def test_the_documented_buf_curl_call_streams_a_run(guarded_server, tmp_path):
    address, token = guarded_server
    page = (ROOT / "docs" / "clients.md").read_text(encoding="utf-8")
    (call,) = re.findall(r"```sh\n(buf curl.+?)```", page, re.DOTALL)
    path = f"{Path(tool('buf')).parent}{os.pathsep}{os.environ['PATH']}"
    printed = subprocess.check_output(
        ["bash", "-c", call.replace("127.0.0.1:50051", address)],
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "PARETOSHOP_TOKEN": token},
        text=True,
    )
    last = json.loads(printed[printed.rindex("\n{") :])["update"]["run"]
    assert last["state"] == "RUN_STATE_FINISHED"
    assert last["progress"]["best"]["makespan"] == 3
