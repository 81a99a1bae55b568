import pytest
from hypothesis import given
from hypothesis import strategies as st

from plugins.plugin_utils.transport.netconf.framing import BadMessage, Framing, parse


def framing(chunked, **options):
    result = Framing(**options)
    result.chunked = chunked
    return result


def test_the_chunks_of_rfc_6242_section_4_2_make_one_message():
    reader = framing(True)
    reader.feed(b'\n#4\n<rpc\n#18\n message-id="102"\n\n#2\n/>\n##\n')
    assert (reader.take(), reader.take()) == (b'<rpc message-id="102"\n/>', None)
    assert (reader.frame(b"<a/>"), Framing().frame(b"<a/>")) == (b"\n#4\n<a/>\n##\n", b"<a/>]]>]]>")


@given(st.booleans(), st.lists(st.text("\n#1]é", min_size=1).map(str.encode)), st.integers(1, 20))
def test_messages_survive_however_the_stream_is_cut(chunked, messages, size):
    reader = framing(chunked)
    stream = b"".join(map(reader.frame, messages))
    taken = []
    for start in range(0, len(stream), size):
        reader.feed(stream[start : start + size])
        taken += iter(reader.take, None)
    assert taken == messages


@pytest.mark.parametrize("stream", [b"<rpc/>", b"\n#0\n", b"\n#01\nx", b"\n#-1\n", b"\n#12345678901", b" " * 100])
def test_a_broken_chunk_header_fails_at_once(stream):
    reader = framing(True)
    reader.feed(stream)
    with pytest.raises(BadMessage, match="chunk header"):
        reader.take()


@pytest.mark.parametrize(("chunked", "stream"), [(False, b"x" * 20), (True, b"\n#11\n"), (True, b"\n#1\nx" * 11)])
def test_the_size_limit_applies_before_the_message_ends(chunked, stream):
    reader = framing(chunked, limit=10)
    reader.feed(stream)
    with pytest.raises(BadMessage, match="longer than 10 bytes"):
        reader.take()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("prolog", ["", "\n", '<?xml version="1.0"?><!-- a -->\n<?b c?>'])
def test_no_disguise_gets_a_document_type_through(prolog, encoding):
    with pytest.raises(BadMessage):
        parse(f'{prolog}<!DOCTYPE a [<!ENTITY b "c">]><a d="&b;">&b;</a>'.encode(encoding))


def test_text_may_speak_of_a_document_type():
    assert parse(b'\n<?xml version="1.0"?><a><![CDATA[<!DOCTYPE a>]]></a>').text == "<!DOCTYPE a>"
