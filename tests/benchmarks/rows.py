# SPDX-License-Identifier: LGPL-2.1-or-later
"""What the benchmark times, and the targets that it is held to."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto

from pictures import EIGHT_K, HD, TINY, UHD, Content, Source

BACKENDS = ("avx512", "avx2", "orc", "c")


class Kind(Enum):
    PIPELINE = auto()  # `words` are a launch description
    FFMPEG = auto()  # `words` are a filter graph
    NEW_FFMPEG = auto()  # likewise, for an ffmpeg whose scale filter maps colours
    COPY = auto()


@dataclass(frozen=True)
class Row:
    name: str
    words: str
    source: Source = Source()
    kind: Kind = Kind.PIPELINE
    backend: str | None = None  # None is the one that GST_HDR_BACKEND names, or the best
    threads: int = 2
    moving: bool = False  # a few frames of a pan in place of one, for filters that compare frames
    untimed: int = 0  # the first frames, which fill queues and so come too fast
    # The share of the frame that the graphic from an appsrc named `graphic` covers.
    cover: float | None = None
    # A property and two values that it takes on alternate frames.
    fader: tuple[str, float, float] | None = None
    # The row whose pixels a second this one's are divided by, and the bounds on that ratio.
    against: str | None = None
    min_ratio: float = 0
    max_ratio: float = math.inf
    min_fps: float = 0
    max_ms: float = math.inf


HLG, PQ, SDR = Source(signal="hlg"), Source(signal="pq"), Source(signal="sdr")
HD_INTERLACED = Source(signal="sdr", size=HD, is_interlaced=True)
TO_PLANAR_709 = "m=709:r=tv,format=yuv422p10le"
TONEMAP = (
    "zscale=t=linear:npl=203,format=gbrpf32le,zscale=p=709,tonemap=mobius:desat=0,"
    f"zscale=t=709:{TO_PLANAR_709}"
)

PEERS = [
    Row(f"ffmpeg/{name}", words, source, Kind.FFMPEG)
    for name, words, source in (
        ("hlg-pq", "zscale=t=smpte2084:npl=1000", HLG),
        ("hlg-pq-exact", "zscale=t=smpte2084:npl=1000:agamma=0", HLG),
        ("pq-hlg", "zscale=t=arib-std-b67:npl=1000", PQ),
        ("sdr-hlg", "zscale=t=arib-std-b67:p=2020:m=2020_ncl:npl=203", SDR),
        ("hlg-sdr", TONEMAP, HLG),
        ("pq-sdr", TONEMAP, PQ),
        ("lut-33", f"zscale,format=gbrp10le,lut3d={{lut33}},zscale={TO_PLANAR_709}", HLG),
        ("signalstats", "signalstats", HLG),
    )
]

PEERS += [
    Row(
        f"ffmpeg/{source.signal}-sdr/scale",
        "scale=out_transfer=bt709:out_primaries=bt709:out_color_matrix=bt709:intent=perceptual,"
        "format=yuv422p10le",
        source,
        Kind.NEW_FFMPEG,
    )
    for source in (HLG, PQ)
]

JOBS = [
    Row(name, words, source, against=f"ffmpeg/{name}", min_ratio=ratio)
    for name, words, source, ratio in (
        ("hlg-pq", "hdrtranscode target=pq", HLG, 2.5),
        ("pq-hlg", "hdrtranscode target=hlg", PQ, 2.5),
        ("sdr-hlg", "hdrmap target=hlg", SDR, 2.5),
        ("hlg-sdr", "hdrmap target=sdr", HLG, 8),
        ("pq-sdr", "hdrmap target=sdr", PQ, 8),
    )
]
HLG_PQ, HLG_SDR = JOBS[0], JOBS[3]
METER = Row("meter", "hdrmeter", against="ffmpeg/signalstats", min_fps=180)
PACKED_FORMATS = {"v210": "v210", "uyvp": "UYVP", "p010": "P010_10LE"}


def variant(row: Row, suffix: str, low: float = 0, high: float = math.inf) -> Row:
    """A row to be compared with the one that it is made from."""
    name = f"{row.name}/{suffix}"
    return replace(row, name=name, against=row.name, min_ratio=low, max_ratio=high, min_fps=0)


def floors() -> list[Row]:
    # A change of range alone leaves the engine nothing to do between unpacking and packing.
    repack = "hdrtranscode target=hlg output-range=full"
    return [Row("floor/copy", "", kind=Kind.COPY), Row("floor/repack", repack)] + [
        Row(f"floor/repack/{name}", repack, Source(format=pixel_format), against="floor/repack")
        for name, pixel_format in PACKED_FORMATS.items()
    ]


def backends() -> list[Row]:
    targets = {"hlg-pq/avx2": 1.1, "hlg-pq/orc": 0.4}
    rows = []
    for job in JOBS:
        for backend in BACKENDS:
            name = f"{job.name}/{backend}"
            rows.append(replace(job, name=name, backend=backend, min_ratio=targets.get(name, 0)))
    return [*rows, Row("hlg-pq/orc/hd", HLG_PQ.words, Source(size=HD), backend="orc", min_fps=110)]


def formats() -> list[Row]:
    return [
        replace(variant(job, name, 0.8), source=replace(job.source, format=pixel_format))
        for job in JOBS
        for name, pixel_format in PACKED_FORMATS.items()
    ]


def contents() -> list[Row]:
    return [
        replace(variant(job, content.value, 0.9, 1.1), source=replace(job.source, content=content))
        for job in (HLG_PQ, HLG_SDR)
        for content in (Content.BLACK, Content.NOISE, Content.SUB_BLACK)
    ]


def scaling() -> list[Row]:
    rows = []
    for job in (HLG_PQ, HLG_SDR):
        rows.append(replace(variant(job, "hd"), source=Source(size=HD)))
        rows.append(replace(variant(job, "8k"), source=Source(size=EIGHT_K)))
        rows.append(replace(variant(job, "1-thread"), threads=1))
        rows.append(replace(variant(job, "2-threads", 1.8), against=f"{job.name}/1-thread"))
    return rows


def scopes() -> list[Row]:
    """No mode may cost more than zebra, and quad half as much again."""
    zebra = Row("scope/zebra", "hdrscope mode=zebra", min_fps=50)
    modes = ("brightness", "waveform", "false-color", "parade", "vectorscope", "cie")
    jobs = [(mode, f"mode={mode}", 1.0) for mode in modes]
    jobs += [
        ("parade/black", "mode=parade zoom=black", 1.0),
        ("zebra/level", "mode=zebra zebra-level=70", 0.9),
        ("quad", "mode=quad", 1 / 1.5),
    ]
    return [zebra] + [
        Row(f"scope/{name}", f"hdrscope {words}", against=zebra.name, min_ratio=ratio, min_fps=50)
        for name, words, ratio in jobs
    ]


def monitoring() -> list[Row]:
    return [
        METER,
        replace(variant(METER, "flash", 1 / 1.2), words="hdrmeter flash=true"),
        replace(variant(METER, "row-step-4", 3), words="hdrmeter row-step=4"),
        replace(variant(METER, "active-area"), words="hdrmeter active-area=auto"),
        replace(variant(METER, "robust-peak"), words="hdrmeter robust-peak=true"),
        replace(variant(METER, "outages"), words="hdrmeter black-duration=1 freeze-duration=1"),
        Row("meter/r103", "hdrmeter r103=true", min_fps=60),
        Row("meter/then-map", "hdrmeter ! hdrmap target=sdr", min_fps=100),
        *scopes(),
    ]


def luts() -> list[Row]:
    lut_33, lut_65 = (f"hdrlut target=sdr location={{lut{size}}}" for size in (33, 65))
    noise = Source(content=Content.NOISE)
    return [
        Row("lut/33", lut_33, against="ffmpeg/lut-33", min_fps=60),
        Row("lut/33/noise", lut_33, noise, min_fps=60),
        Row("lut/65", lut_65),
        Row("lut/65/noise", lut_65, noise),
    ]


def methods() -> list[Row]:
    down, up, limit = "hdrmap target=sdr", "hdrmap target=hlg", "hdrtranscode source-peak=4000"
    jobs = []
    for method in ("gamma-adjusted", "scene-light", "simplified", "bt2446a", "bt2446c", "cmg"):
        jobs.append((f"down/{method}", f"{down} method={method}", HLG))
        jobs.append((f"up/{method}", f"{up} method={method}", SDR))
    jobs += [
        ("down/dynamic", f"{down} highlights=dynamic", HLG),
        ("down/desaturate", f"{down} gamut=desaturate", HLG),
        ("up/expand", f"{up} expand=true", SDR),
        ("up/pq", "hdrmap target=pq", SDR),
    ]
    for space in ("max-rgb", "rgb", "yrgb", "ycbcr", "ictcp"):
        jobs.append((f"eetf/{space}", f"{limit} target=hlg limit={space}", PQ))
    jobs += [
        ("eetf/pq-pq", f"{limit} target=pq peak=600 limit=max-rgb", PQ),
        ("ictcp/in", "hdrtranscode target=hlg input-matrix=ictcp output-matrix=bt2020", PQ),
        ("ictcp/out", "hdrtranscode target=pq output-matrix=ictcp", HLG),
        ("gamma/h272", "hdrgamma source-gamma=2.2", SDR),
        ("gamma/exchange", "hdrgamma exchange=203-to-100", SDR),
    ]
    return [Row(name, words, source, min_fps=60) for name, words, source in jobs]


def controls() -> list[Row]:
    paint = "hdrpaint exposure=0.3 red-gain=1.1 green-gain=0.98 blue-gain=0.9 black=2 contrast=1.2"
    paint += " saturation=1.3 hue=8"
    live = Row("controls/live", f"{HLG_SDR.words} gamut=soft legalize=r103", min_fps=50)
    jobs = [
        ("soft-gamut", f"{HLG_SDR.words} gamut=soft", HLG),
        ("legalize", f"{HLG_SDR.words} legalize=r103", HLG),
        ("legalize-alone", "hdrmap target=sdr legalize=r103", SDR),
        ("slog3-hlg", "hdrmap input=slog3 target=hlg", HLG),
        ("slog3-sdr", "hdrmap input=slog3 input-primaries=s-gamut3-cine target=sdr", HLG),
        ("exchange-max-rgb", "hdrgamma exchange=203-to-100 exchange-key=max-rgb", SDR),
    ]
    rows = [
        Row(f"controls/paint-{source.signal}", paint, source, against=HLG_SDR.name, min_ratio=0.75)
        for source in (HLG, PQ, SDR)
    ]
    rows += [
        Row(f"controls/{name}", words, source, against=HLG_SDR.name) for name, words, source in jobs
    ]
    return [*rows, live] + [
        replace(variant(live, name), source=Source(format=PACKED_FORMATS[name]))
        for name in ("v210", "p010")
    ]


def interlacing() -> list[Row]:
    source = Source(signal="sdr", size=HD)
    return [
        Row(f"interlace/{mode}", f"interlacefilter mode={mode}", source, moving=True, min_fps=200)
        for mode in ("vertical", "vertical-temporal", "motion-adaptive")
    ]


def plans() -> list[Row]:
    white, peak = ("reference-white", 200.0, 210.0), ("peak", 900.0, 1000.0)
    eetf = "hdrtranscode target=hlg source-peak=4000 limit=ictcp"
    return [
        Row(f"plan/{name}", words, replace(source, size=TINY), fader=fader, max_ms=2)
        for name, words, source, fader in (
            ("hlg-pq", HLG_PQ.words, HLG, peak),
            ("hlg-sdr", HLG_SDR.words, HLG, white),
            ("sdr-hlg", "hdrmap target=hlg expand=true", SDR, white),
            ("eetf", eetf, PQ, peak),
            ("gamma", "hdrgamma", SDR, ("source-gamma", 2.2, 2.4)),
            ("paint", "hdrpaint contrast=1.2 hue=8", PQ, ("exposure", 0.1, 0.2)),
        )
    ]


def sized(size: tuple[int, int]) -> str:
    return "video/x-raw,width={},height={}".format(*size)


def house_jobs() -> list[Row]:
    """hdrconvert's everyday jobs, each before ffmpeg's way to do it. Output frames are counted."""
    v210, hd_sdr = Source(format="v210"), Source(signal="sdr", size=HD)
    to_hd = f"zscale=w=1920:h=1080:f=lanczos,{TONEMAP}"
    to_uhd = "zscale=w=3840:h=2160:f=lanczos:t=arib-std-b67:p=2020:m=2020_ncl:npl=203"
    rows = []
    for name, words, source, graph, ratio in (
        ("down", "mode=1080p50 target=sdr", HLG, to_hd, 4.5),
        ("interlace", "mode=1080i25 target=sdr", HLG, f"{to_hd},interlace", 6),
        ("up", "mode=2160p50 target=hlg", hd_sdr, to_uhd, 2.2),
        ("deinterlace", "mode=2160p50 target=hlg", HD_INTERLACED, f"bwdif=1,{to_uhd}", 2),
    ):
        peer = Row(f"job/{name}/ffmpeg", graph, source, Kind.FFMPEG)
        job = Row(f"job/{name}", f"hdrconvert {words}", source, moving=True, against=peer.name)
        rows += [replace(job, min_ratio=ratio), peer]
        if name == "down":
            rows.append(replace(job, name="job/down/v210", source=v210, min_ratio=4))
        if name == "interlace":
            rows.append(replace(job, name="job/interlace/orc", backend="orc", min_ratio=2))
    return rows


def master_jobs() -> list[Row]:
    """A metered master with a 1080i copy. The frames that are counted are the master's, and the
    queues make it wait for the other branch."""
    v210 = Source(format="v210")
    words = (
        f"{v210.caps} ! hdrmeter ! tee name=master ! queue ! {{}}"
        " ! fakesink sync=false async=false enable-last-sample=false master. ! queue"
    )
    parts = (
        f"videoscale method=lanczos dither=none ! {sized(HD)} ! hdrmap target=sdr ! interlacefilter"
        " ! interlace field-pattern=1:1 top-field-first=true"
        " ! video/x-raw,framerate=25/1,interlace-mode=interleaved"
    )
    stock = Row("job/master/videoscale", words.format(parts), v210, untimed=4)
    ours = words.format("hdrconvert mode=1080i25 target=sdr")
    return [Row("job/master", ours, v210, untimed=4, against=stock.name, min_ratio=2.7), stock]


def house_parts() -> list[Row]:
    """hdrconvert at 8K, and on other everyday feeds."""
    jobs = {row.name: row for row in house_jobs()}
    down, up = jobs["job/down"], jobs["job/up"]
    bwdif = Row("convert/deinterlace/bwdif", "bwdif=1", HD_INTERLACED, Kind.FFMPEG)
    hevc = Source(format="I420_10LE")
    planar = "video/x-raw,format=I422_10LE"
    rows = [
        ("down/8k", "mode=2160p50 target=sdr", Source(size=EIGHT_K), down.name, 0.85),
        ("up/8k", "mode=4320p50 target=hlg", SDR, up.name, 0.85),
        ("deinterlace", "mode=1080p50 target=sdr", HD_INTERLACED, bwdif.name, 0),
        ("down/720p", "mode=720p50 target=sdr", HLG, down.name, 0),
        ("down/420", f"mode=1080p50 target=sdr ! {planar}", hevc, down.name, 0),
        ("up/pq", "mode=2160p50 target=pq", up.source, up.name, 0),
        ("up/live", "mode=2160p50 target=hlg legalize=r103", up.source, up.name, 0),
    ]
    return [
        Row(f"convert/{name}", f"hdrconvert {words}", source, moving=True, against=to, min_ratio=low)
        for name, words, source, to, low in rows
    ] + [bwdif]


def scaler() -> list[Row]:
    down = Row("scale/down", f"hdrscale ! {sized(HD)}")
    up = Row("scale/up", f"hdrscale ! {sized(UHD)}", Source(size=HD))
    rows = []
    for row, size, to in (down, EIGHT_K, UHD), (up, UHD, EIGHT_K):
        larger = replace(row, words=f"hdrscale ! {sized(to)}", source=Source(size=size))
        pq = replace(variant(row, "pq"), source=replace(row.source, signal="pq"))
        rows += [row, variant(larger, "8k", 0.85), pq] + [
            replace(variant(row, name), source=replace(row.source, format=pixel_format))
            for name, pixel_format in PACKED_FORMATS.items()
        ]
    return rows


def keying() -> tuple[list[Row], list[Row]]:
    """A moving lower third beside the same job with stock elements, and then its variants."""
    v210, wide = Source(format="v210"), "video/x-raw,format=AYUV64"
    graphic = "appsrc name=graphic format=time"
    rate = "video/x-raw,framerate=50/1"  # imagefreeze would choose 25, and skip half the graphic
    stock = Row(
        "job/key/compositor",
        f"{rate} ! hdrmap target=hlg ! {wide} ! key.sink_0"
        f" {graphic} ! hdrmap @preset=graphics target=hlg ! {wide} ! key.sink_1"
        " compositor name=key background=black"
        f" ! {wide},colorimetry=bt2100-hlg ! hdrmap target=hlg ! video/x-raw,format=v210",
        v210,
        cover=0.25,
    )
    words = f"{rate} ! key.sink_0 {graphic} ! {{}}key.sink_1 hdrkeyer name=key"
    job = Row("job/key", words.format(""), v210, cover=0.25, against=stock.name, min_ratio=6)
    changes = {
        "still": replace(job, words=words.format(f"imagefreeze ! {rate} ! ")),
        "clear": replace(job, cover=0),
        "full": replace(job, cover=1),
        "planar": replace(job, source=HLG),
        "p010": replace(job, source=Source(format="P010_10LE")),
        "hd": replace(job, source=replace(v210, size=HD)),
        "8k": replace(job, source=replace(v210, size=EIGHT_K)),
    }
    return [job, stock], [
        replace(row, name=f"key/{name}", against=job.name, min_ratio=0.85 * (name == "8k"))
        for name, row in changes.items()
    ]


def mixing() -> list[Row]:
    """What a truck asks of the keyer, on moving v210 that fills the frame."""
    v210, wide = Source(format="v210"), "video/x-raw,format=AYUV64"
    feeds = " ".join(f"feed. ! queue ! key.{pad}" for pad in ("sink_0", "sink_1", "key_1"))
    size = "sink_0::width=2880 sink_0::height=1620"
    stock = Row(
        "key/squeeze/compositor",
        f"hdrmap target=hlg ! {wide} ! key.sink_0 compositor name=key background=black {size}"
        f" ! {wide},width=3840,height=2160,colorimetry=bt2100-hlg"
        " ! hdrmap target=hlg ! video/x-raw,format=v210",
        v210,
        moving=True,
    )
    return [
        Row(f"key/{name}", words, v210, moving=True, against=against)
        for name, words, against in (
            ("key-pad", f"tee name=feed {feeds} hdrkeyer name=key sink_1::input=sdr", "key/full"),
            ("fade", "key.sink_0 hdrkeyer name=key fade=0.5", "job/key"),
            ("squeeze", f"key.sink_0 hdrkeyer name=key {size}", stock.name),
        )
    ] + [stock]


KEYED_JOBS, KEYER = keying()

TABLES = {
    "Whole jobs": house_jobs() + master_jobs() + KEYED_JOBS,
    "The format converter": house_parts(),
    "Conversions": JOBS,
    "ffmpeg": PEERS,
    "Floors": floors(),
    "Back ends": backends(),
    "Pixel formats": formats(),
    "Picture content": contents(),
    "Sizes and threads": scaling(),
    "Scaling": scaler(),
    "Keying": KEYER + mixing(),
    "Monitoring": monitoring(),
    "LUTs": luts(),
    "Methods": methods(),
    "Painting, legaliser, soft gamut and S-Log3": controls(),
    "Interlace filter, 1080p": interlacing(),
    "A new plan for every frame, 16x16": plans(),
}
ROWS = {row.name: row for rows in TABLES.values() for row in rows}
