"""Coverage-guided fuzzing of what reads other people's files, with atheris: `make fuzz [ONLY=bgp] [SECONDS=600]`.

Each module of this package is one target. It does not import atheris, so that the tests can run it too. It has:

- `check(data: bytes) -> None`, which feeds one input to the product, and raises only if the product is at fault;
- `seeds() -> Iterable[bytes]`, the sound inputs from which the fuzzer starts;
- `MAX_LENGTH`, the size in bytes of the longest input to try.

An input that crashes, hangs or takes too much memory ends the run, and is saved in build/fuzz/NAME/. Make it a test.
"""
