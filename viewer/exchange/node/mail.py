"""Tells an institution of its link or of a decision, where a mail server is set."""

import contextlib
import email.utils
import smtplib
import ssl
from email.message import EmailMessage

from viewer.collection.institutions import APPROVED, Institution
from viewer.collection.library import Library
from viewer.collection.machine import is_loopback
from viewer.messages import Message, Problem
from viewer.settings import Settings

__all__: list[str] = []

_TLS_PORT, _PATIENCE_SECONDS = 465, 15


def send_link(library: Library, institution: Institution) -> bool:
    # Nothing that an applicant typed is in it, so the form cannot carry a stranger's words to another's inbox.
    text = Message(
        "Open this link within 14 days to confirm your institution and make its administrator's account:\n\n{link}\n\n"
        "If you did not apply for a CDOI prefix, ignore this message.",
        link=f"{library.settings.public_url}/registry/confirm?token={institution.token}",
    )
    return _send(library, institution, Message("Confirm your institution's CDOI account"), text)


def send_decision(library: Library, institution: Institution) -> bool:
    if institution.state == APPROVED:
        text = Message(
            "Your application was approved. Your prefix is {prefix}. Sign in at {link}",
            prefix=institution.prefix or "",
            link=f"{library.settings.public_url}/registry/",
        )
    else:
        text = Message("Your application was refused: {reason}", reason=institution.reason)
    return _send(library, institution, Message("Your application for a CDOI prefix"), text)


def _send(library: Library, institution: Institution, subject: Message, text: Message) -> bool:
    """Whether it went. Why it did not is kept for the node's administrator."""
    settings, failure = library.settings, None
    if not settings.mail_server:
        return False
    try:
        _deliver(settings, _letter(settings, institution.email, subject, text))
    except Problem as problem:
        failure = problem.message.to_json()
    with library.writing() as session:
        session.get_one(Institution, institution.key).mail_failure = failure
    return failure is None


def _letter(settings: Settings, recipient: str, subject: Message, text: Message) -> EmailMessage:
    # A link made from the request's Host could be pointed at any site by the applicant.
    if not settings.public_url or not settings.mail_sender:
        raise Problem(Message("E-mail needs the library's public address and a sender, in the settings."))
    letter = EmailMessage()
    letter["From"], letter["To"], letter["Subject"] = settings.mail_sender, recipient, subject.say(settings.language)
    letter["Date"] = email.utils.formatdate(localtime=True)
    letter["Message-ID"] = email.utils.make_msgid(domain=settings.mail_sender.rpartition("@")[2])
    letter.set_content(f"{text.say(settings.language)}\n\n{settings.library_name}", cte="base64")
    return letter


def _deliver(settings: Settings, letter: EmailMessage) -> None:
    host, _, given_port = settings.mail_server.partition(":")
    port, trust = int(given_port or _TLS_PORT), ssl.create_default_context()
    # With a name of our own given, smtplib does not wait for a lookup of this computer's.
    greeting = settings.mail_sender.rpartition("@")[2]
    try:
        if port == _TLS_PORT:
            server: smtplib.SMTP = smtplib.SMTP_SSL(host, port, greeting, timeout=_PATIENCE_SECONDS, context=trust)
        else:
            server = smtplib.SMTP(host, port, greeting, timeout=_PATIENCE_SECONDS)
        with contextlib.closing(server):
            server.ehlo()
            if port != _TLS_PORT and server.has_extn("starttls"):
                server.starttls(context=trust)
            if settings.mail_password:
                if not isinstance(server.sock, ssl.SSLSocket) and not is_loopback(host):
                    raise Problem(Message("The mail server offers no encryption, so the password was not sent."))
                server.login(settings.mail_sender, settings.mail_password)
            server.send_message(letter)
    except (smtplib.SMTPAuthenticationError, UnicodeEncodeError):
        raise Problem(Message("The mail server did not accept the sender's password.")) from None
    except (OSError, ValueError, OverflowError) as error:
        raise Problem(Message("The mail server did not take the message: {cause}", cause=str(error)[:200])) from None
