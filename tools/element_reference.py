# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints the element reference, in Markdown, from what the plugin says of itself."""

import configparser
import re
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import gi

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # noqa: E402

PRESETS = Path(__file__).parent.parent / "data" / "presets"
# The base classes, whose properties are listed once.
SHARED = {"GstHdrFilter": "Input properties", "GstHdrConverter": "Output properties"}
STOCK = re.compile(r"Gst(Object|Element|Base\w+|PushSrc|Video(Decoder|Encoder|Filter))")
TYPE_LIMITS = (2**31 - 1, 2**32 - 1, 2**63 - 1, 2**64 - 1, sys.float_info.max)
INTRODUCTION = """\
# Element reference

`tools/document-elements` writes this page from the plugin, and CI checks it: edit the source, not
the page. `gst-inspect-1.0 NAME` shows the same, with the properties that GStreamer's own base
classes add.

Unless its row says otherwise, a property can change while playing, and a number can follow a
GstController.
"""


def table(heading: list[str], rows: list[list[str]]) -> list[str]:
    lines = [heading, *([cell.replace("|", "\\|") for cell in row] for row in rows)]
    text = [f"| {' | '.join(cells)} |" for cells in lines]
    return [text[0], "|" + "---|" * len(heading), *text[1:], ""]


def link(title: str) -> str:
    return f"[{title}](#{title.lower().replace(' ', '-')})"


def number(value: float) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def enum_values(spec: Any) -> list[Any]:
    return list(spec.enum_class.__enum_values__.values())


def default_value(spec: Any) -> str:
    value = spec.default_value
    if not spec.flags & GObject.ParamFlags.WRITABLE or value is None or value == "":
        return ""
    if spec.value_type.is_a(GObject.TYPE_ENUM):
        return next(f"`{each.value_nick}`" for each in enum_values(spec) if each == value)
    if isinstance(value, (bool, str)):
        return f"`{str(value).lower() if isinstance(value, bool) else value}`"
    return number(value)


def value_range(spec: Any) -> str:
    if spec.value_type.is_a(GObject.TYPE_ENUM):
        return "choice"
    if spec.value_type == GObject.TYPE_BOOLEAN:
        return "boolean"
    if spec.value_type == GObject.TYPE_STRING:
        return "text"
    if not hasattr(spec, "maximum"):
        return str(spec.value_type.name)
    if spec.maximum in TYPE_LIMITS:
        return f"from {number(spec.minimum)}"
    return f"{number(spec.minimum)} to {number(spec.maximum)}"


def meaning(spec: Any) -> str:
    text = str(spec.blurb).rstrip(".") + "."
    if not spec.flags & GObject.ParamFlags.WRITABLE:
        return f"{text} Read-only."
    if not spec.flags & Gst.PARAM_MUTABLE_PLAYING:
        text += " Set before playing."
    elif hasattr(spec, "maximum") and not spec.flags & Gst.PARAM_CONTROLLABLE:
        text += " Not controllable."
    if spec.value_type.is_a(GObject.TYPE_ENUM):
        text += "".join(f"<br>`{v.value_nick}`: {v.value_name}" for v in enum_values(spec))
    return text


def property_table(specs: list[Any]) -> list[str]:
    rows = [[f"`{s.name}`", value_range(s), default_value(s), meaning(s)] for s in specs]
    return table(["property", "values", "default", "meaning"], rows) if rows else []


def own_properties(element: Any) -> list[Any]:
    """Those that the plugin's classes install."""
    return [spec for spec in element.list_properties() if not STOCK.fullmatch(spec.owner_type.name)]


def signal_names(kind: Any) -> list[str]:
    if STOCK.fullmatch(kind.name):
        return []
    return [*signal_names(kind.parent), *map(GObject.signal_name, GObject.signal_list_ids(kind))]


def formats(caps: Any) -> list[str]:
    found = re.search(r"format=\(string\)(\{.*?\}|\w+)", caps.to_string())
    return re.findall(r"\w+", found[1].replace("(string)", "")) if found else []


def describe_pads(factory: Any, all_formats: list[str]) -> str:
    sides = []
    for template in sorted(factory.get_static_pad_templates(), key=lambda t: -int(t.direction)):
        caps = template.get_caps()
        names = formats(caps)
        if sorted(names) == sorted(all_formats):
            kind = "raw video in [any format](#pixel-formats)"
        elif names:
            kind = f"raw video in {', '.join(names)}"
        else:
            kind = f"`{caps.get_structure(0).get_name()}`"
        sides.append(f"{'In' if template.direction == Gst.PadDirection.SINK else 'Out'}: {kind}.")
    return " ".join(sides)


def preset_table(type_name: str) -> list[str]:
    presets = configparser.ConfigParser(interpolation=None)
    presets.read(PRESETS / f"{type_name}.prs")
    rows = [
        [f"`{name}`", presets[name]["_meta/comment"]]
        for name in presets.sections()
        if not name.startswith("_")
    ]
    return table(["[preset](presets.md)", "job"], rows) if rows else []


def describe_element(factory: Any, all_formats: list[str]) -> list[str]:
    element = factory.create(None)
    specs = own_properties(element)
    owners = {spec.owner_type.name for spec in specs}
    lines = [f"## {factory.name}", "", describe_pads(factory, all_formats), ""]
    if shared := [link(title.lower()) for owner, title in SHARED.items() if owner in owners]:
        lines += [f"It has the {' and the '.join(shared)}.", ""]
    lines += property_table([spec for spec in specs if spec.owner_type.name not in SHARED])
    if signals := signal_names(element.__gtype__):
        lines += [f"Signals: {', '.join(f'`{name}`' for name in signals)}.", ""]
    return lines + preset_table(element.__gtype__.name)


def main() -> None:
    Gst.init([])
    features = Gst.Registry.get().get_feature_list_by_plugin("hdr")
    factories = [feature for feature in features if isinstance(feature, Gst.ElementFactory)]
    factories.sort(key=lambda factory: str(factory.name))
    converter = Gst.ElementFactory.make("hdrmap")
    caps = converter.get_pad_template("sink").get_caps()
    largest = re.search(r"width=\(int\)\[ 1, (\d+) \]", caps.to_string())
    assert largest

    lines = [INTRODUCTION]
    jobs = [[link(factory.name), factory.get_metadata("description")] for factory in factories]
    lines += table(["element", "job"], jobs)
    lines += ["## Pixel formats", "", f"{', '.join(formats(caps))}.", ""]
    lines += [f"Width and height are from 1 to {largest[1]}.", ""]
    by_owner = defaultdict(list)
    for spec in own_properties(converter):
        by_owner[spec.owner_type.name].append(spec)
    for owner, title in SHARED.items():
        lines += [f"## {title}", "", *property_table(by_owner[owner])]
    for factory in factories:
        lines += describe_element(factory, formats(caps))
    # The plugin's own text is ASCII, for terminals in any locale.
    print("\n".join(lines).rstrip().replace("cd/m2", "cd/m²"))


if __name__ == "__main__":
    main()
