"""Writing a large dataset in chunks, compressed without loss wherever that is quick.

Only the filters that every HDF5 library has are used. A chunk's checksum is Fletcher's, or deflate's own Adler-32.
"""

import zlib
from collections.abc import Callable

import numpy as np
from h5py import h5d, h5p, h5s

from fopfem.models.constants import Array
from fopfem.models.threads import each

CHUNK_BYTES = 1 << 18
CHUNKS_AT_ONCE = 64
SAMPLE_VALUES = 1 << 12
DISTINCT_SHARE, DISTINCT_SHARE_IF_LARGE, LARGE_BYTES = 0.5, 0.1, 1 << 22
"""Deflate is used where no more of a sample's values are distinct. The fewer they are, the faster it is."""
CODED_BYTES = 1 << 24
"""Coding the leading bytes saves a sixth of the room. In a larger array that is not worth the wait."""
ZLIB_HEADER = b"\x78\x01"


def write_in_chunks(
    array: Array, create: Callable[[tuple[int, ...], h5p.PropDCID], h5d.DatasetID], pause: Callable[[], None]
) -> h5d.DatasetID:
    """``create(shape, settings)`` makes the empty dataset. ``pause`` is called where it is safe to raise."""
    # Chunks of whole rows and of equal size, since the last takes as much room as a full one.
    count = -(-array.nbytes // CHUNK_BYTES)
    rows = -(-len(array) // count)
    settings = h5p.create(h5p.DATASET_CREATE)
    settings.set_obj_track_times(False)
    settings.set_chunk((rows, *array.shape[1:]))

    if _is_repetitive(array):
        compress = _deflate
    elif array.dtype == np.float32 and array.nbytes <= CODED_BYTES:
        compress = _deflate_leading_bytes
        settings.set_shuffle()
    else:
        settings.set_fletcher32()
        dataset = create(array.shape, settings)
        dataset.write(h5s.ALL, h5s.ALL, array)
        return dataset

    settings.set_deflate(1)
    dataset, starts = create(array.shape, settings), range(0, len(array), rows)
    for first in range(0, len(starts), CHUNKS_AT_ONCE):
        pause()
        batch = starts[first : first + CHUNKS_AT_ONCE]
        chunks = each(lambda start: compress(_filled(array[start : start + rows], rows)), batch)
        for start, chunk in zip(batch, chunks, strict=True):
            dataset.write_direct_chunk((start,) + (0,) * (array.ndim - 1), chunk)
    return dataset


def _is_repetitive(array: Array) -> bool:
    """Text, truth values and rows are. Tables and the short integers of packed arrays are not. Floats are sampled."""
    if array.dtype.kind != "f":
        return array.dtype.kind in "Sb" or array.dtype in (np.int32, np.int64)
    sample = array.reshape(-1)[max((array.size - SAMPLE_VALUES) // 2, 0) :][:SAMPLE_VALUES]
    share = DISTINCT_SHARE_IF_LARGE if array.nbytes > LARGE_BYTES else DISTINCT_SHARE
    return len(np.unique(sample)) <= share * len(sample)


def _filled(chunk: Array, rows: int) -> Array:
    """The last chunk, too, must have all its rows."""
    if len(chunk) == rows:
        return chunk
    return np.concatenate([chunk, np.zeros((rows - len(chunk), *chunk.shape[1:]), chunk.dtype)])


def _deflate(chunk: Array) -> bytes:
    return zlib.compress(chunk.reshape(-1).view(np.uint8).data, 1)


def _deflate_leading_bytes(chunk: Array) -> bytes:
    """A chunk as the filters shuffle and deflate would hand it on, in a tenth of their time.

    Only a number's leading byte, with its sign and exponent, can be predicted. So the others go into the stream as
    they are, and no time is spent on a search for repeats among them.
    """
    planes = np.ascontiguousarray(chunk.reshape(-1, 1).view(np.uint8).T)
    unchanged = zlib.compressobj(0, wbits=-zlib.MAX_WBITS)
    coded = zlib.compressobj(1, wbits=-zlib.MAX_WBITS, strategy=zlib.Z_RLE)
    return b"".join(
        [
            ZLIB_HEADER,
            unchanged.compress(planes[:-1].data),
            unchanged.flush(zlib.Z_FULL_FLUSH),
            coded.compress(planes[-1].data),
            coded.flush(),
            zlib.adler32(planes.data).to_bytes(4, "big"),
        ]
    )
