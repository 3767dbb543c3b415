"""The kernel's data. Each class is the description of a NumPy record, and is never instantiated.

All working memory is one `Work` record, so a compiled function takes a single pointer and nothing
is allocated or reference-counted. It is sized for the largest trip; pages that a small trip does
not touch cost nothing.
"""

from enum import IntEnum
from functools import cache
from typing import Annotated, Any, get_args

import numpy as np
from numpy.typing import NDArray

from islands.model.limits import MAX_BOXES_PER_TRIP as MAX_BOXES
from islands.model.limits import MAX_STOPS_PER_TRIP as MAX_STOPS

Array = NDArray[Any]
Int8 = Annotated[int, "i1"]
Int16 = Annotated[int, "i2"]
Int32 = Annotated[int, "i4"]

# Compartments, in the order in which their stacks are listed. An area is 2 × compartment + side.
ON, UNDER, BEHIND = 0, 1, 2
LEFT, RIGHT = 0, 1
NONE = -1

# What an island is asked to do.
FIT, POLISH, STEPS = 0, 1, 2
SWAP, INSERT, EITHER = 0, 1, 2

SLACK_KG = 5e-7
"""Half the checker's, so that a different order of adding never makes the two disagree."""

MAX_DRAFTS = 16
MAX_PILES = MAX_BOXES + MAX_DRAFTS + 1
MOVE_SLOTS = 1024
ALIKE = 16


class Move(IntEnum):
    MOVE_BOX = 0
    SWAP_BOXES = 1
    SWAP_ONE_FOR_TWO = 2
    SWAP_ALIKE = 3
    SWAP_TOPS = 4
    NEW_STACK = 5
    DISSOLVE_STACK = 6
    MOVE_CLIENT = 7
    RESTACK_BOX = 8
    LEAVE_BOX = 9
    MOVE_STACK = 10
    SWAP_STACKS = 11
    TURN_STACKS = 12
    MIRROR_STACKS = 13
    INSET_STACK = 14
    SPACE_STACKS = 15
    SET_BACK = 16


@cache
def dtype(record: type) -> np.dtype[Any]:
    """The NumPy type of one of the classes below."""
    fields: list[tuple[Any, ...]] = []
    for name, hint in record.__annotations__.items():
        item, *shape = get_args(hint)[1:] or (hint,)
        plain = isinstance(item, str) or item in (int, float, bool)
        fields.append((name, item if plain else dtype(item), tuple(shape)))
    return np.dtype(fields, align=True)


def unpack(data: bytes, record: type) -> Array:
    """A read-only array of records. They travel as bytes, which pickle far faster."""
    return np.frombuffer(data, dtype(record))


class Box:
    kg: float
    max_load_kg: float
    room: float
    """The floor that it takes, in m², when stacked as high as it can be."""
    worth: float
    """What the annealing gains by loading it."""
    along_mm: Annotated[list[int], "i4", 2]
    across_mm: Annotated[list[int], "i4", 2]
    """Its footprint in a pile that lies lengthwise [0] or crosswise [1]."""
    height_mm: Int32
    pin_x_mm: Int32
    pin_y_mm: Int32
    pin: Int16
    """The number of its pinned stack, or NONE. Pinned boxes come last, from the bottom up."""
    stop: Int16
    leg: Int16
    """Its stop's rank, from 0, among the stops that have a box aboard."""
    group: Int16
    kind: Int16
    """Shared by boxes that nothing tells apart."""
    max_stack: Int16
    pin_compartment: Int8
    wish: Int8
    carries_heavier: bool
    misfit_under_bridge: bool
    floor_only: bool


class Trailer:
    width_mm: int
    start_mm: Annotated[list[int], int, 3]
    end_mm: Annotated[list[int], int, 3]
    ceiling_mm: Annotated[list[int], int, 3]
    """Per compartment."""
    has_bridge: bool
    payload_kg: float
    deck_payload_kg: float
    axles_matter: bool
    """False where no arrangement of this trip's boxes can overload one."""
    front_x_mm: float
    rear_x_mm: float
    front_max_kg: float
    rear_max_kg: float


class Tariff:
    """The depot's penalty weights and thresholds, under their names in the settings."""

    client_side: float
    client_side_box: float
    client_order: float
    blocked: float
    middle: float
    stack_height: float
    stack_plus: float
    stack_minus: float
    heavy_left: float
    heavy_right: float
    under_bridge: float
    min_support: float
    side_reach_mm: int
    side_exempt_kg: float
    easy_stack_boxes: int
    brace_gap_mm: int
    brace_share: float
    balance_tolerance_kg: float


class Pile:
    """The contents of a stack. A sealed pile never changes: a move drafts a new one."""

    kg: float
    worth: float
    order_cost: float
    height_cost: float
    under_cost: float
    count: Int32
    along_mm: Int32
    across_mm: Int32
    height_mm: Int32
    last_leg: Int32
    place: Int32
    """Its stack's place in the list, or NONE."""
    pin_x_mm: Int32
    pin_y_mm: Int32
    crosswise: Int8
    pinned: bool
    profile_mm: Annotated[list[int], "i4", MAX_STOPS]
    """Its height on each leg."""
    boxes: Annotated[list[int], "i2", MAX_BOXES]


class Stack:
    """A pile in its place. It slides forward until it meets a stack that is listed earlier."""

    step_cost: float
    pile: Int32
    front_pile: Int32
    inset_mm: Int32
    """From its side's wall."""
    gap_mm: Int32
    """From where it would slide to."""
    x0: Int32
    x1: Int32
    y0: Int32
    y1: Int32
    reach_mm: Int32
    """The greatest x1 on its level so far, which ends a search back through the list."""
    closed_left: Int16
    closed_right: Int16
    """The last leg of any stack between it and that wall."""
    compartment: Int8
    side: Int8
    lifted: bool
    """Being changed, and meanwhile not counted in the totals."""


class Tally:
    """One client's boxes."""

    lean: float
    off_left: Int32
    off_right: Int32


class Client:
    side_cost: float
    side_box_cost: float
    off_left_floor: Int32
    off_right_floor: Int32
    """Large for the side that the client does not want, so that it never counts as the better."""


class Totals:
    stacks: int
    boxes: int
    setback_mm: int
    worth: float
    kg: float
    deck_kg: float
    stack_cost: float
    step_cost: float
    side_cost: float
    balance_cost: float
    blocked_cost: float
    overload_kg: float


class Gene:
    """One box's step. Under STEPS, only `box`, `area` and `index` are inherited."""

    box: Int16
    index: Int16
    area: Int8
    """NONE for a box that is left."""
    crosswise: Int8
    inset_mm: Int32
    gap_mm: Int32
    x_mm: Int32
    y_mm: Int32


class Member:
    """An individual, apart from its genes. Lower (rank, cost) is better."""

    rank: int
    cost: float
    own_rate: float
    """The self-adaptive part of the mutation rate."""
    luck: float
    """How far under its recent mean its energy was when the annealing left it."""
    setback_mm: int


class IslandState:
    random: Annotated[int, "u8"]
    evaluations: int
    idle: int
    """Evaluations since its last improvement or reset."""
    started: bool
    variant: int
    """Which first individuals it builds."""
    overload_price: float
    """What the annealing pays a kilogram for an overload, on its way to a better legal load."""
    best: Member
    """Its rank is the number of boxes left."""
    penalty: float
    """Of the best."""


class Method:
    goal: int
    parents: int
    offspring: int
    adaptive: bool
    start_rate: float
    learning_rate: float
    mutation: int
    stack_indices: int
    patience: int
    fit_only: bool
    mending: bool
    """Whether to keep to the earlier plan, and move the boxes that it leaves before any other."""
    improved: int
    """How many of the best parents are annealed."""
    chain: int
    """About how many evaluations each of them is annealed for, in a generation."""
    hot: float
    cold: float
    moves: Annotated[list[int], "i1", MOVE_SLOTS]
    """Each move, in as many slots as its share."""


class Header:
    boxes: int
    free_boxes: int
    stops: int
    groups: int
    narrowest_mm: int
    trailer: Trailer
    tariff: Tariff


class Work:
    trip: Header
    method: Method
    island: IslandState
    tabulated: bool
    found: bool
    """Whether `best` holds a plan: one found since the island was loaded."""
    scoring: bool
    """False while only fitting counts, and the penalty is not worked out."""
    legs: int
    all_worth: float
    now: Totals
    kept: Totals
    first: int
    beyond: int
    """The part of the list that differs from the kept one."""
    shifted: bool
    """Whether a footprint changed, so that stacks may have to slide."""
    disturbed_mm: int
    """How far back a removed stack reached. Stacks that rest further back cannot notice."""
    leeway: float
    """What the stacks behind the changed ones could still save."""
    side_bias: float
    balance_bias: float
    """The part of each term that the annealing adds to it for now."""
    free_piles: int
    kept_free_piles: int
    left_count: int
    spare: Stack
    spare_gene: Gene
    tallies: Annotated[list[Tally], Tally, MAX_STOPS]
    kept_tallies: Annotated[list[Tally], Tally, MAX_STOPS]
    clients: Annotated[list[Client], Client, MAX_STOPS]
    stop_kg: Annotated[list[float], float, MAX_STOPS]
    stop_moment: Annotated[list[float], float, MAX_STOPS]
    front_bound_kg: float
    rear_bound_kg: float
    """What the axles would bear if no box relieved them."""
    stop_leg: Annotated[list[int], int, MAX_STOPS]
    area_stacks: Annotated[list[int], int, 6]
    area_places: Annotated[list[int], "i2", 6 * MAX_BOXES]
    boxes: Annotated[list[Box], Box, MAX_BOXES]
    alike: Annotated[list[int], "i2", MAX_BOXES * ALIKE]
    pile_of: Annotated[list[int], "i2", MAX_BOXES]
    left: Annotated[list[int], "i2", MAX_BOXES]
    queue: Annotated[list[int], "i2", MAX_BOXES]
    keys: Annotated[list[float], float, MAX_BOXES]
    free: Annotated[list[int], "i2", MAX_PILES]
    stacks: Annotated[list[Stack], Stack, MAX_PILES]
    kept_stacks: Annotated[list[Stack], Stack, MAX_PILES]
    best: Annotated[list[Gene], Gene, MAX_BOXES]
    piles: Annotated[list[Pile], Pile, MAX_PILES]
    pairs: Annotated[list[int], "u1", MAX_BOXES * MAX_BOXES]
    carries: Annotated[list[int], "u1", MAX_BOXES * MAX_BOXES]
