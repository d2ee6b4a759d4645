# SPDX-License-Identifier: LGPL-2.1-or-later
"""What programs and launch lines can rely on, as facts read from the plugin."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness import HLG, convert, flat

# After the harness, which chooses the version.
from gi.repository import GObject, Gst

Facts = dict[str, dict[str, Any]]

STOCK_TYPE = re.compile(r"Gst(?!Hdr|Pluge|InterlaceFilter)\w+")
# The manual tells users to set these properties of GStreamer's base classes.
INHERITED = {"latency", "zorder", "repeat-after-eos", "max-last-buffer-repeat"}
# After this many, the order of a pad's pixel formats depends on GStreamer's version.
N_RANKED_FORMATS = 29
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


def flags_values(kind: Any) -> list[str]:
    values = kind.__flags_values__.values() if hasattr(kind, "__flags_values__") else kind
    return [f"{int(value)}={value.first_value_nick}" for value in values if value]


def structure_fields(structure: Any) -> list[str]:
    names = map(structure.nth_field_name, range(structure.n_fields()))
    return [f"{name}: {structure.get_field_type(name).name}" for name in names]


def describe_property(element: Any, spec: Any) -> dict[str, Any]:
    fact: dict[str, Any] = {"type": spec.value_type.name}
    fact["flags"] = [name for name, flag in FLAGS.items() if int(spec.flags) & flag]
    if "write" in fact["flags"]:
        fact["default"] = element.get_property(spec.name)
    if spec.value_type.is_a(GObject.TYPE_ENUM):
        fact["values"] = enum_values(type(element.get_property(spec.name)))
    elif spec.value_type.is_a(GObject.TYPE_FLAGS):
        fact["values"] = flags_values(type(element.get_property(spec.name)))
    elif spec.value_type.name == "GstStructure":
        fact["fields"] = structure_fields(element.get_property(spec.name))
    elif hasattr(spec, "maximum"):
        fact["range"] = [spec.minimum, spec.maximum]
    return fact


def describe_properties(name: str, instance: Any) -> Facts:
    facts: Facts = {}
    for spec in instance.list_properties():
        if not STOCK_TYPE.fullmatch(spec.owner_type.name):
            facts[f"{name} property {spec.name}"] = describe_property(instance, spec)
        elif spec.name in INHERITED:
            facts[f"{name} property {spec.name}"] = {"type": spec.value_type.name}
    return facts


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
        if pad.presence == Gst.PadPresence.REQUEST:
            requested = element.request_pad_simple(pad.name_template)
            facts |= describe_properties(f"{name} pad {pad.name_template}", requested)
    facts |= describe_properties(name, element)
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
    """From a programme that raises every alarm, and one with a frame of the wrong size."""
    black, dim, bright = (flat((luma, 512, 512), 16, 16) for luma in (64, 200, 1019))
    programme = [black] * 10 + [dim] * 10 + [bright] * 100 + [dim, dim, bright, bright] * 10
    meter = "hdrmeter r103=true flash=true robust-peak=true peak-limit=1000 fall-limit=400"
    meter += " black-duration=200000000 freeze-duration=200000000"
    messages = convert(f"timecodestamper ! {meter}", programme, HLG).messages
    faulty = [dim, flat((200, 512, 512), 8, 8), dim]
    messages += convert("hdrmap on-fault=black", faulty, HLG, "width=16").messages
    facts: Facts = {}
    for message in [*messages, lut_loaded_message(cube)]:
        kind = message.get_string("kind") or ""
        name = f"message {message.get_name()} {kind}".strip()
        facts[name] = {"fields": structure_fields(message)}
    return facts


def read_facts(path: Path) -> Facts:
    """In the file, a fact that equals an earlier one has that one's name as its value."""
    table = json.loads(path.read_text())
    return {name: table[fact] if isinstance(fact, str) else fact for name, fact in table.items()}


def ranked_formats(caps: str) -> list[str]:
    found = re.search(r"\bformat=(\{.*?\}|\w+)", caps)
    return re.findall(r"\w+", found[1])[:N_RANKED_FORMATS] if found else []


def has_field(fields: list[str], field: str) -> bool:
    """What was null may now have a value, and an empty array or object may have members."""
    path, _, kind = field.rpartition(": ")
    starts = {"null": (": ", "[]", "."), "empty array": ("[]",), "empty object": (".",)}
    prefixes = tuple(path + start for start in starts.get(kind, ()))
    return any(each == field or each.startswith(prefixes) for each in fields)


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
        ranked = ranked_formats(then)
        return is_subset and ranked_formats(now)[: len(ranked)] == ranked
    if aspect == "fields":
        return all(has_field(now, field) for field in then)
    if isinstance(then, list):
        return set(then) <= set(now)
    return bool(then == now)


def broken_promises(released: Facts, current: Facts) -> list[str]:
    broken = [f"{name} is gone" for name in released if name not in current]
    for name in filter(current.__contains__, released):
        for aspect, then in released[name].items():
            if still_holds(aspect, then, now := current[name].get(aspect)):
                continue
            if isinstance(then, list) and now and aspect != "range":
                lost = [each for each in then if not still_holds(aspect, [each], now)]
                broken.append(f"{name}: {aspect} has lost {lost}")
            else:
                broken.append(f"{name}: {aspect} was {then}, and is {now}")
    return broken
