"""Run the notebooks and store their outputs: ``python notebooks/refresh.py [NOTEBOOK ...]``."""

import os
import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

FOLDER = Path(__file__).resolve().parent
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def executed(path: Path) -> nbformat.NotebookNode:
    """The notebook with new outputs, and with no trace of when or where it ran."""
    notebook = nbformat.read(path, as_version=4)
    # With no folder of kernels to search, "python3" is this interpreter.
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.transport = "ipc" if os.name == "posix" else "tcp"  # ipykernel warns of unencrypted TCP
    client = NotebookClient(notebook, manager, timeout=600, record_timing=False, coalesce_streams=True)
    with tempfile.TemporaryDirectory() as scratch:
        manager.connection_file = str(Path(scratch, "kernel.json"))
        settings = {
            "IPYTHONDIR": scratch,
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            "PYTHONPATH": str(FOLDER.parent),
            "TQDM_DISABLE": "1",
        }
        client.execute(cwd=scratch, env=os.environ | settings, cleanup_kc=True)
    notebook.metadata = nbformat.from_dict(_METADATA)
    for cell in notebook.cells:
        cell.metadata.clear()
    return notebook


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:] or NOTEBOOKS):
        nbformat.write(executed(path), path)
        print(path.name)
