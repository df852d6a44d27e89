import pytest

from tests.support import serving

TOKEN = "a-token-for-other-languages"


@pytest.fixture(scope="package")
def guarded_server(tmp_path_factory):
    """The address of a server that asks for a token, and that token."""
    folder = tmp_path_factory.mktemp("guarded")
    (folder / "token").write_text(TOKEN)
    with serving(folder, "--workers=1", "--token-file", folder / "token") as address:
        yield address, TOKEN
