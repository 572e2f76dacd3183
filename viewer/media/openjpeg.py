"""Decodes part of a JPEG 2000 picture. Pillow's OpenJPEG can, but Pillow does not offer it."""

import contextlib
import ctypes
import functools
import io
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_int, c_int64, c_size_t, c_uint16, c_uint32, c_uint64, c_void_p

from PIL import Image, _imaging

__all__: list[str] = []

_BARE_CODESTREAM, _END_OF_STREAM = 0, c_size_t(-1).value
_Read = CFUNCTYPE(c_size_t, c_void_p, c_size_t, c_void_p)
_Skip = CFUNCTYPE(c_int64, c_int64, c_void_p)
_Seek = CFUNCTYPE(c_int, c_int64, c_void_p)


class _Parameters(ctypes.Structure):
    """`opj_dparameters_t`, with room to spare for the fields that keep their defaults."""

    _fields_ = (("halvings", c_uint32), ("rest", c_uint32 * 4096))


class _Channel(ctypes.Structure):
    """`opj_image_comp_t`"""

    _fields_ = (
        ("steps", c_uint32 * 2), ("size", c_uint32 * 2), ("rest", c_uint32 * 7),
        ("samples", c_void_p), ("alpha", c_uint16),
    )  # fmt: skip


class _Picture(ctypes.Structure):
    """The start of `opj_image_t`."""

    _fields_ = (("box", c_uint32 * 4), ("count", c_uint32), ("colours", c_int), ("channels", POINTER(_Channel)))


@functools.cache
def _library() -> ctypes.CDLL | None:
    """Pillow's module leads to the libraries that it links. On Windows they are built in, and out of reach."""
    try:
        library = ctypes.CDLL(_imaging.__file__)
        library.opj_version.restype = c_char_p
    except (OSError, AttributeError):
        return None
    # Earlier versions decode whole tiles, and a later one may lay its structures out anew.
    if not (2, 3) <= tuple(map(int, library.opj_version().split(b".")[:2])) < (3, 0):
        return None
    library.opj_create_decompress.restype = library.opj_stream_default_create.restype = c_void_p
    return library


def is_available() -> bool:
    return _library() is not None


def decode_area(codestream: bytes, box: tuple[int, int, int, int], halvings: int) -> Image.Image:
    """For 8-bit grey or RGB alone. `box` is in the full picture's pixels."""
    library, parameters, picture = _library(), _Parameters(), POINTER(_Picture)()
    assert library
    library.opj_set_default_decoder_parameters(ctypes.byref(parameters))
    parameters.halvings = halvings
    with contextlib.ExitStack() as stack:
        codec = c_void_p(library.opj_create_decompress(_BARE_CODESTREAM))
        stack.callback(library.opj_destroy_codec, codec)
        stack.callback(library.opj_image_destroy, picture)
        stream = _open_stream(library, codestream, stack)
        if not (
            library.opj_setup_decoder(codec, ctypes.byref(parameters))
            and library.opj_read_header(stream, codec, ctypes.byref(picture))
            and library.opj_set_decode_area(codec, picture, *box)
            and library.opj_decode(codec, stream, picture)
        ):
            raise OSError("OpenJPEG could not decode it")
        bands = [_band(channel) for channel in picture.contents.channels[: picture.contents.count]]
    return bands[0] if len(bands) == 1 else Image.merge("RGB", bands)


def _band(channel: _Channel) -> Image.Image:
    if not channel.samples:
        raise OSError("OpenJPEG gave no samples")
    width, height = channel.size
    samples = (ctypes.c_int32 * (width * height)).from_address(channel.samples)
    return Image.frombytes("I", (width, height), memoryview(samples).cast("B")).convert("L")


def _open_stream(library: ctypes.CDLL, data: bytes, stack: contextlib.ExitStack) -> c_void_p:
    source = io.BytesIO(data)

    def read(buffer: int, count: int, _: int) -> int:
        return source.readinto((ctypes.c_char * count).from_address(buffer)) or _END_OF_STREAM

    def skip(count: int, _: int) -> int:
        source.seek(count, io.SEEK_CUR)
        return count

    def seek(place: int, _: int) -> int:
        source.seek(place)
        return True

    stream, functions = c_void_p(library.opj_stream_default_create(True)), [_Read(read), _Skip(skip), _Seek(seek)]
    stack.callback(functions.clear)  # They must live as long as the stream.
    stack.callback(library.opj_stream_destroy, stream)
    library.opj_stream_set_read_function(stream, functions[0])
    library.opj_stream_set_skip_function(stream, functions[1])
    library.opj_stream_set_seek_function(stream, functions[2])
    library.opj_stream_set_user_data_length(stream, c_uint64(len(data)))
    return stream
