"""Building blocks for your own methods: solutions, their moves and a tabu list.

The manual's page `own-methods.md` builds a tabu search, annealing, a VNS and an iterated greedy.
"""

from ._solving.blocks.moves import Move, Moves
from ._solving.blocks.orders import costs
from ._solving.blocks.state import State
from ._solving.blocks.tabu_list import TabuList
from ._solving.own.control import Control

__all__ = ["Control", "Move", "Moves", "State", "TabuList", "costs"]
