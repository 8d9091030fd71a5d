"""Sorting the layers of many files by ensemble member, and making one weather of them."""

from __future__ import annotations

from seaweigh.errors import InputError
from seaweigh.weather.ensembles import ensemble
from seaweigh.weather.io.layers import CONTROL, Layer
from seaweigh.weather.io.merging import merge_layers
from seaweigh.weather.io.quantities import Quantity
from seaweigh.weather.weather import Weather

Layers = dict[Quantity, list[Layer]]


def merge_members(layers: Layers, notes: list[str]) -> Weather:
    """A field that has two members or more makes an ensemble, whose members share the others.

    A single number means nothing: ERA5 and ECMWF's single forecast are both member 0. This empties
    ``layers``, and adds to ``notes``.
    """
    labels: dict[str, set[str]] = {}
    for quantity, each in layers.items():
        labels.setdefault(quantity.field, set()).update(one.member for one in each if one.member)
    labels = {name: own for name, own in labels.items() if len(own - {CONTROL}) > 1}
    joins = all(CONTROL in own and "0" not in own for own in labels.values())
    label_of = {CONTROL: "0" if joins else ""}
    labels = {name: {label_of.get(x, x) for x in own} - {""} for name, own in labels.items()}
    if not labels:
        return Weather(merge_layers(layers, notes))
    every = sorted(set().union(*labels.values()), key=lambda label: (len(label), label))
    for name, own in labels.items():
        if missing := [label for label in every if label not in own]:
            raise InputError(
                f"the files have no {name} for ensemble member {', '.join(missing)}; add it, or "
                "leave out that member's other files"
            )
    by_member: dict[str, Layers] = {label: {} for label in every}
    for quantity in [each for each in layers if each.field in labels]:
        for layer in layers.pop(quantity):
            if layer.member and (label := label_of.get(layer.member, layer.member)):
                by_member[label].setdefault(quantity, []).append(layer)
            else:
                layer.findings[0].reason = f"the {quantity.field} comes from an ensemble's members"
                notes.append(
                    f"The {quantity.field} in {layer.file} is of no member of the ensemble, and is "
                    "passed over."
                )
    shared = Weather(merge_layers(layers, notes))
    members = {label: Weather(merge_layers(own, notes)) for label, own in by_member.items()}
    return ensemble(members, shared)
