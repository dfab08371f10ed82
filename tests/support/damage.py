"""What befalls a stored file."""


def truncate(file):
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])


def empty(file):
    file.write_bytes(b"")


def remove(file):
    file.unlink()


def zero_the_rows(file):
    """The size and the footer stay as they were."""
    data = file.read_bytes()
    rows = len(data) - int.from_bytes(data[-8:-4], "little") - 12
    file.write_bytes(data[:4] + bytes(rows) + data[4 + rows :])
