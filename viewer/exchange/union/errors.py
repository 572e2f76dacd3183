"""What the centre's error codes mean, and what to do. Some differ between its two interfaces."""

from viewer.messages import Message

DOCUMENTS, HOLDINGS = "update-doc-ucs", "update-hol-ucs"
_NO_DATA = Message("The centre could not read the data. Check SHUYING_UNION_SCHEMA, then ask the centre.")
_NO_BASE = Message("The centre does not have the base UCS01. Check SHUYING_UNION_URL.")
_NO_RIGHT = Message("The account may not use this function. Ask the centre for the right.")
_MEMBER = Message("The holding lacks the library's code (910$a). Check SHUYING_UNION_MEMBER.")
# After one of these, no other record would fare better.
OF_THE_SERVICE = {
    1: Message("The account does not exist. Check SHUYING_UNION_USER."),
    2: Message("The account's name is wrong. Check SHUYING_UNION_USER."),
    3: _NO_RIGHT,
    4: _NO_RIGHT,
    5: _NO_BASE,
    6: Message("The centre's database cannot be reached. Try again later."),
    7: _NO_BASE,
    8: Message("The centre does not allow this kind of sign-in. Ask the centre."),
    9: Message("The account and password do not match. Check SHUYING_UNION_PASSWORD."),
    13: Message("The request names no requester. Check SHUYING_UNION_USER."),
    15: Message("The signature is wrong. Check SHUYING_UNION_KEY and this computer's clock."),
    81: Message("The request names no base. Ask the centre whether it is still UCS01."),
    87: Message("The centre has no licence for this component. Ask the centre."),
    88: Message("The centre is at its licensed limit. Try again later."),
    89: Message("The centre's licence is about to expire. Tell the centre."),
    97: Message("This part of the centre is closed for now. Try again later."),
    98: Message("The centre ran out of time. Try again later."),
    99: Message("The centre does not offer this service. Check SHUYING_UNION_URL."),
}
_OF_BOTH = {
    10: Message("The centre marks the request as returnable. Ask the centre."),
    11: Message("The centre marks the request as not returnable. Ask the centre."),
    12: Message("The centre got no data, or has no supplier for the request. Ask the centre."),
    21: _NO_DATA,
    28: _MEMBER,
    46: Message("The account was changed locally but not at the hub. Ask the centre."),
    82: _NO_DATA,
    92: Message("Someone else has the record locked. Send again later."),
}
_OF_A_RECORD = {
    DOCUMENTS: _OF_BOTH
    | {
        11: Message(
            "The centre did not accept the action (N or U), or marks the request as not returnable. Ask the centre."
        ),
        22: Message("A new record carried a control number (049$a or $b). Enter that number for the item instead."),
        23: Message("The update lacks the library's own number (049$c). Ask the centre."),
        24: Message("The record has several 049 fields. Ask the centre."),
        25: Message("The record has several 910 fields. Ask the centre."),
        26: Message("No record has this control number any more. Enter the new one, or mark the item as not there."),
        27: Message(
            "The centre already has this record. Look it up there and enter its control number: the holding will "
            "follow."
        ),
        29: Message("The account may not change this record. Ask the centre."),
        30: Message("The library may not upload this record, or it lacks 200$b. Ask the centre."),
        31: Message("The record failed the centre's quality check. Look first at its ISBN, and correct it."),
    },
    HOLDINGS: _OF_BOTH
    | {
        22: Message("The holding lacks its 049 field. Enter the item's control number again."),
        23: Message("The holding lacks its 910 field. Check SHUYING_UNION_MEMBER."),
        24: Message("The record has several 910 fields. Ask the centre."),
        25: _NO_DATA,
        26: Message("The holding lacks the source library's code (049$a). Enter the whole 049 field for the item."),
        27: Message("The holding lacks the control number (049$b). Enter the item's control number again."),
    },
}


def explain(operation: str, code: int | None) -> Message | None:
    return (OF_THE_SERVICE | _OF_A_RECORD[operation]).get(code or 0)
