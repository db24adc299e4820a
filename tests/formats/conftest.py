import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import symrel as sr


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """A function that puts text or bytes in a file, and returns its path."""
    folder = tmp_path_factory.mktemp("files")

    def save(name, content=""):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(scope="session")
def read(saved):
    return lambda name, content, **options: sr.read(saved(name, content), **options)


@pytest.fixture(scope="session")
def scram():
    """A function that gives the probability that SCRAM finds for a file's top event, to six digits."""
    if shutil.which("scram") is None:
        pytest.skip("scram is not installed")

    def probability(path, *flags):
        command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", *flags, str(path)]
        run = subprocess.run(command, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr + path.read_text()
        (result,) = ElementTree.fromstring(run.stdout).iter("sum-of-products")
        return pytest.approx(float(result.get("probability")), rel=1e-5, abs=1e-14)

    return probability
