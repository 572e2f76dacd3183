"""Reads what records, tables, notes and names say about where an item may be used, and merges it by one rule."""

from viewer.deliveries.rights.rows import ItemNames as ItemNames
from viewer.deliveries.rights.rows import RowRights as RowRights
from viewer.deliveries.rights.rows import identifiers_in as identifiers_in
from viewer.deliveries.rights.scope_cells import Role as Role
from viewer.deliveries.rights.scope_cells import asks_if_open as asks_if_open
from viewer.deliveries.rights.scope_cells import is_yes as is_yes
from viewer.deliveries.rights.scope_cells import role_of as role_of
from viewer.deliveries.rights.scope_cells import scopes_in_cell as scopes_in_cell
from viewer.deliveries.rights.side_files import SideFiles as SideFiles
from viewer.deliveries.rights.side_files import read_note_bytes as read_note_bytes
from viewer.deliveries.rights.statements import DESCRIPTION as DESCRIPTION
from viewer.deliveries.rights.statements import RECORD as RECORD
from viewer.deliveries.rights.statements import Cell as Cell
from viewer.deliveries.rights.statements import Remark as Remark
from viewer.deliveries.rights.statements import Rights, garbled_statement, rights_from
from viewer.deliveries.rights.statements import Statement as Statement
from viewer.deliveries.rights.statements import carry_over as carry_over
from viewer.deliveries.rights.statements import judge as judge
from viewer.deliveries.rights.statements import judge_names as judge_names
from viewer.deliveries.rights.statements import limit_of_unknown_source as limit_of_unknown_source
from viewer.deliveries.rights.statements import merge_statements as merge_statements
from viewer.deliveries.rights.statements import remarks_in as remarks_in
from viewer.deliveries.rights.statements import rights_apart_from_remarks as rights_apart_from_remarks
from viewer.deliveries.rights.statements import stored_statements as stored_statements

__all__ = ["Rights", "garbled_statement", "rights_from"]
