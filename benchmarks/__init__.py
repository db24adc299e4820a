"""Speed and memory. A benchmark is a function named ``bench_*`` in a module of this folder."""
