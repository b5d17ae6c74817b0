"""Writes the fixtures in this folder. Needs h5py on Linux; made with h5py 3.7.0 and HDF5 1.10.8.

Every array holds ramp(shape), so that the tests know its values without reading a file.
"""
import ctypes
import os

import h5py
import numpy as np

os.chdir(os.path.dirname(os.path.abspath(__file__)))
# h5py does not wrap every property, so those are set in the library that it has loaded.
library = ctypes.CDLL(next(line.split()[-1] for line in open("/proc/self/maps")
                           if "libhdf5" in line and "_hl" not in line))


def call(function, properties, *values):
    assert getattr(library, function)(ctypes.c_int64(properties.id), *values) >= 0


def ramp(*shape):
    return (np.arange(np.prod(shape, dtype=int)) * 7 % 101 + 1.0).reshape(shape)


def create(name, oldest, configure=lambda properties: None):
    creation, access = h5py.h5p.create(h5py.h5p.FILE_CREATE), h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    creation.set_obj_track_times(False)
    configure(creation)
    access.set_libver_bounds(oldest, h5py.h5f.LIBVER_LATEST)
    return h5py.File(h5py.h5f.create(name.encode(), h5py.h5f.ACC_TRUNC, creation, access))


def low_level(f, name, configure, shape=(5, 7)):
    properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    properties.set_obj_track_times(False)
    configure(properties)
    dataset = h5py.h5d.create(f.id, name.encode(), h5py.h5t.IEEE_F64LE, h5py.h5s.create_simple(shape), properties)
    dataset.write(h5py.h5s.ALL, h5py.h5s.ALL, ramp(*shape))


def basics(f):
    f["contiguous"] = ramp(5, 7)
    f.create_dataset("packed", data=ramp(5, 7), chunks=(2, 3), compression="gzip", shuffle=True, fletcher32=True)
    f["soft"] = h5py.SoftLink("/packed")
    f.attrs["fixed"] = np.bytes_("metre")
    f.attrs["variable"] = "Kopfhörer"
    f.attrs["list"] = ["one", "two"]
    f.attrs["empty"] = h5py.Empty("S1")
    f.attrs["number"] = 3


def layouts(f):
    basics(f)
    for code in "<f4 >f4 >f8 i1 <i2 >i2 <i4 >i8".split():
        f["negative " + code] = (-ramp(5, 7)).astype(code)
    for code in "u1 >u2 <u8".split():
        f[code] = ramp(5, 7).astype(code)
    f["scalar"] = ramp()
    f["type"] = np.dtype("<f4")
    f.create_dataset("named type", data=ramp(5, 7), dtype=f["type"])
    low_level(f, "compact", lambda p: p.set_layout(h5py.h5d.COMPACT))
    low_level(f, "early", lambda p: (p.set_chunk((2, 3)), p.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)))
    low_level(f, "checksum first", lambda p: (p.set_chunk((2, 3)), p.set_fletcher32(), p.set_shuffle(), p.set_deflate(1)))
    for suffix, filters in {"": {}, " deflated": {"compression": "gzip"}}.items():
        for name, chunks, limit in [("one chunk", (3, 4, 5), None), ("grid", (2, 3, 2), None), ("roomy", (2, 3, 2), (9, 9, 9)),
                                    ("first unlimited", (2, 3, 2), (None, 4, 5)), ("last unlimited", (2, 3, 2), (3, 7, None)),
                                    ("all unlimited", (2, 3, 2), (None, None, None))]:
            f.create_dataset(name + suffix, data=ramp(3, 4, 5), chunks=chunks, maxshape=limit, **filters)
    f.create_dataset("many", data=ramp(300), dtype="i1", chunks=(1,), maxshape=(None,))
    f.create_dataset("many unlimited", data=ramp(10, 20), dtype="i1", chunks=(1, 1), maxshape=(None, None))
    f.create_dataset("unwritten", (5,), "f8", fillvalue=-1)
    f.create_dataset("unwritten chunks", (5,), "f8", chunks=(2,), fillvalue=-1)
    for i in range(40):
        f.attrs[f"note {i}"] = np.bytes_(str(i) * 30)
    f.attrs["long"] = np.bytes_("x" * 5000)


def sparse(f, name, size, limit):
    dataset = f.create_dataset(name, (size,), "i1", chunks=(1,), maxshape=(limit,), fillvalue=-1)
    for i in (0, size - 1):
        dataset[i] = ramp(size)[i]


with create("superblock0.h5", h5py.h5f.LIBVER_EARLIEST) as f:
    layouts(f)
with create("superblock1.h5", h5py.h5f.LIBVER_EARLIEST,
            lambda p: (call("H5Pset_istore_k", p, 2), p.set_sizes(4, 4), p.set_userblock(512))) as f:
    basics(f)
with create("superblock2.h5", h5py.h5f.LIBVER_V18,
            lambda p: (p.set_link_creation_order(3), p.set_attr_creation_order(3))) as f:
    basics(f)
with create("superblock3.h5", h5py.h5f.LIBVER_LATEST) as f:
    layouts(f)
    low_level(f, "raw edges", lambda p: (p.set_chunk((2, 3)), p.set_deflate(1), call("H5Pset_chunk_opts", p, 2)))
    sparse(f, "paged fixed", 2500, 2500)
    sparse(f, "paged extensible", 134500, None)

with create("unsupported.h5", h5py.h5f.LIBVER_LATEST) as f:
    f.create_dataset("LZF", data=np.zeros(99), compression="lzf")
    f.create_dataset("scale-offset", data=np.arange(99), scaleoffset=0)
    f["compound"] = np.zeros(2, "f4,f4")
    f["16-bit floating point"] = np.zeros(2, "f2")
    f["external link"] = h5py.ExternalLink("other.h5", "/x")
    f.create_dataset("external files", (2,), "f8", external=[("other.bin", 0, 16)])
    view = h5py.VirtualLayout((2,), "f8")
    view[:] = h5py.VirtualSource("other.h5", "x", (2,))
    f.create_virtual_dataset("virtual dataset", view)
    f.create_dataset("vast", (1 << 20, 1 << 20), "f8", chunks=(1, 1), maxshape=(None, None))


def sofa(name, data_type="FIR", ir=ramp(3, 2, 4), **variables):
    """A variable is an array, or an array and its Type. An underscore in its name is a dot."""
    with create(name + ".sofa", h5py.h5f.LIBVER_V18) as f:
        f.attrs["DataType"] = np.bytes_(data_type)
        for key, value in {"Data_IR": ir, "Data_SamplingRate": [48000], **variables}.items():
            value, kind = value if isinstance(value, tuple) else (value, None)
            dataset = f.create_dataset(key.replace("_", "."), data=np.array(value, "f8"))
            if kind:
                dataset.attrs["Type"] = np.bytes_(kind)


sofa("cartesian", Data_Delay=[[0, 3]], ListenerPosition=([[1, 1, 1]], "cartesian"),
     SourcePosition=([[1, 2, 1], [1, 4, 1], [2, 1, 2]], "cartesian"))
sofa("turned", Data_Delay=[[0.3, 2.5], [40.25, 7], [0, 1]], SourcePosition=([[0, 0, 2]], "spherical"),
     ListenerView=([[30, 0, 1], [0, 20, 1], [90, 0, 1]], "spherical"), ListenerUp=[[0, 90, 1], [0, 90, 1], [0, 0, 1]])
sofa("default_up", SourcePosition=([[0, 0, 2]], "spherical"), ListenerUp=[[0, 0, 1]],
     ListenerView=([[30, 0, 1], [-45, 0, 1], [180, 0, 1]], "spherical"))
speakers = dict(Data_Delay=[[[0, 1], [2, -1]]], SourcePosition=([[2, 0, 0]], "cartesian"),
                SourceView=([[-1, 0, 0]], "cartesian"), ListenerView=([[1, 0, 0], [0, 1, 0], [-1, 0, 0]], "cartesian"),
                EmitterPosition=([[[0], [2], [0]], [[0], [-2], [0]]], "cartesian"))
sofa("speakers_fire", "FIRE", ramp(3, 2, 2, 4), **speakers)
sofa("speakers_fir-e", "FIR-E", ramp(3, 2, 2, 4).swapaxes(2, 3), **speakers)
sofa("angles_only", SourcePosition=([[-10, 0, 0], [0, 0, 0], [180, 80, 0]], "spherical"), Data_Delay=[[9.969209968386869e36] * 2])

sofa("bad_type", "TF")
sofa("bad_samples", ir=[[[1, np.nan]]])
sofa("bad_rate", Data_SamplingRate=[44100, 48000, 48000])
sofa("bad_delay", Data_Delay=[[0, 1e12]])
sofa("bad_positions", SourcePosition=[[0, 0, 1], [5, 0, 1]])
sofa("bad_harmonics", "FIR-E", ramp(1, 2, 4, 1), EmitterPosition=([[[0], [0], [1]]], "spherical harmonics"))
