# SPDX-License-Identifier: LGPL-2.1-or-later
"""What programs and launch lines can rely on, as facts read from the plugin and its tool."""

import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness import HLG, convert, flat

# After the harness, which chooses the version.
from gi.repository import GObject, Gst

Facts = dict[str, dict[str, Any]]

STOCK_TYPE = re.compile(r"Gst(Object|Element|Base\w+|PushSrc|Video(Decoder|Encoder|Filter))")
FLAGS = {
    "read": int(GObject.ParamFlags.READABLE),
    "write": int(GObject.ParamFlags.WRITABLE),
    "control": Gst.PARAM_CONTROLLABLE,
    "playing": Gst.PARAM_MUTABLE_PLAYING,
}


def enum_values(kind: Any) -> list[str]:
    """A launch line may give a value by its nick or its number."""
    values = kind.__enum_values__.values() if hasattr(kind, "__enum_values__") else kind
    return [f"{int(value)}={value.value_nick}" for value in values]


def describe_property(element: Any, spec: Any) -> dict[str, Any]:
    fact: dict[str, Any] = {"type": spec.value_type.name}
    fact["flags"] = [name for name, flag in FLAGS.items() if int(spec.flags) & flag]
    if "write" in fact["flags"]:
        fact["default"] = element.get_property(spec.name)
    if spec.value_type.is_a(GObject.TYPE_ENUM):
        fact["values"] = enum_values(type(element.get_property(spec.name)))
    elif hasattr(spec, "maximum"):
        fact["range"] = [spec.minimum, spec.maximum]
    return fact


def describe_signals(kind: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    while not STOCK_TYPE.fullmatch(kind.name):
        for query in map(GObject.signal_query, GObject.signal_list_ids(kind)):
            types = ", ".join(each.name for each in query.param_types)
            is_action = query.signal_flags & GObject.SignalFlags.ACTION
            flags = ["action"] if is_action else []
            yield query.signal_name, {"type": f"{query.return_type.name} ({types})", "flags": flags}
        kind = kind.parent


def describe_element(factory: Any) -> Facts:
    element, name = factory.create(None), factory.name
    has_presets = isinstance(element, Gst.Preset)
    facts: Facts = {
        name: {
            "type": element.__gtype__.name,  # which names its file of presets
            "rank": factory.get_rank(),
            "interfaces": sorted(each.name for each in element.__gtype__.interfaces),
            "presets": sorted(element.get_preset_names()) if has_presets else [],
        }
    }
    for pad in factory.get_static_pad_templates():
        facts[f"{name} pad {pad.name_template}"] = {
            "direction": int(pad.direction),
            "presence": int(pad.presence),
            "caps": pad.get_caps().to_string().replace("(string)", ""),
        }
    for spec in element.list_properties():
        if not STOCK_TYPE.fullmatch(spec.owner_type.name):
            facts[f"{name} property {spec.name}"] = describe_property(element, spec)
    for signal, fact in describe_signals(element.__gtype__):
        facts[f"{name} signal {signal}"] = fact
    return facts


def describe_elements() -> Facts:
    facts: Facts = {}
    for feature in Gst.Registry.get().get_feature_list_by_plugin("hdr"):
        if isinstance(feature, Gst.ElementFactory):
            facts |= describe_element(feature)
    return facts


def lut_loaded_message(cube: Path) -> Any:
    pipeline = Gst.parse_launch(f'appsrc ! hdrlut name=lut location="{cube}" ! fakesink')
    pipeline.set_state(Gst.State.PAUSED)
    pipeline.get_by_name("lut").set_property("location", str(cube))
    message = pipeline.get_bus().timed_pop_filtered(120 * Gst.SECOND, Gst.MessageType.ELEMENT)
    pipeline.set_state(Gst.State.NULL)
    return message.get_structure().copy()


def describe_messages(cube: Path) -> Facts:
    """From a programme that is dim and then far too bright, which raises every alarm."""
    programme = [flat((200, 512, 512), 16, 16)] * 10 + [flat((1019, 512, 512), 16, 16)] * 100
    messages = convert("timecodestamper ! hdrmeter r103=true", programme, HLG).messages
    facts: Facts = {}
    for message in [*messages, lut_loaded_message(cube)]:
        names = map(message.nth_field_name, range(message.n_fields()))
        fields = [f"{name}: {message.get_field_type(name).name}" for name in names]
        kind = message.get_string("kind") or ""
        facts[f"message {message.get_name()} {kind}".strip()] = {"fields": fields}
    return facts


def describe_tool(tool: Path) -> Facts:
    usage = subprocess.check_output([tool, "--help"], text=True)
    options = re.findall(r"^  (?:(-\w), )?(--[\w-]+)(=?)", usage, re.MULTILINE)
    flags = {flag + value for short, long, value in options for flag in (short, long) if flag}
    return {f"tool {tool.name}": {"flags": sorted(flags)}}


def formats(caps: str) -> list[str]:
    found = re.search(r"\bformat=(\{.*?\}|\w+)", caps)
    return re.findall(r"\w+", found[1]) if found else []


def still_holds(aspect: str, then: Any, now: Any) -> bool:
    """Lists may grow and ranges widen. New pixel formats come last, since order is preference."""
    if now is None:
        return then is None
    if (aspect, then, now) == ("type", "GstHdrSignal", "GstHdrInputSignal"):
        return True  # `input` has a value that `target` must not; the values are compared too
    if aspect == "range":
        return bool(now[0] <= then[0] and now[1] >= then[1])
    if aspect == "caps":
        is_subset = Gst.Caps.from_string(then).is_subset(Gst.Caps.from_string(now))
        return is_subset and formats(now)[: len(formats(then))] == formats(then)
    if isinstance(then, list):
        return set(then) <= set(now)
    return bool(then == now)


def broken_promises(released: Facts, current: Facts) -> list[str]:
    broken = [f"{name} is gone" for name in released if name not in current]
    for name in filter(current.__contains__, released):
        for aspect, then in released[name].items():
            if not still_holds(aspect, then, now := current[name].get(aspect)):
                broken.append(f"{name}: {aspect} was {then}, and is {now}")
    return broken
