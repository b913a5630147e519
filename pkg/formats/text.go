package formats

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var utf8Mark = []byte("\uFEFF")

// decodeText returns a file as UTF-8 with LF line ends and no byte-order mark, and a note if it had
// to guess a code page. It may overwrite data.
func decodeText(name string, data []byte) (text []byte, notes []string, err error) {
	text = data
	if wide := wideEncoding(data); wide != nil {
		if text, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, nil, badInput(name, "", "the text cannot be decoded: %v", err)
		}
	}
	if zero := bytes.IndexByte(text, 0); zero >= 0 {
		return nil, nil, badInput(name, "", "this is not a text file: %s has a NUL byte", lineOf(text, zero))
	}
	marked := bytes.HasPrefix(text, utf8Mark)
	for bytes.HasPrefix(text, utf8Mark) {
		text = text[len(utf8Mark):]
	}
	// DOS programs end a file with Ctrl-Z.
	text = unixLineEnds(bytes.TrimRight(text, "\x1a"))
	if utf8.Valid(text) {
		return text, nil, nil
	}
	bad := firstInvalid(text)
	line := lineOf(text, bad)
	if marked || mostlyUTF8(text) {
		return nil, nil, badInput(name, line, "the file is UTF-8, but the byte 0x%X is not; save all of it as UTF-8", text[bad])
	}
	page, pageName := codePage(text)
	if text, err = page.NewDecoder().Bytes(text); err != nil {
		return nil, nil, badInput(name, "", "the text cannot be decoded: %v", err)
	}
	return text, []string{fmt.Sprintf("%s is not UTF-8, so it was read as %s; if %q on %s looks wrong, save the file as UTF-8",
		name, pageName, wordAt(text, bad), line)}, nil
}

func lineOf(text []byte, offset int) string {
	return fmt.Sprintf("line %d", 1+bytes.Count(text[:offset], []byte("\n")))
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or UTF-16 by the zero half of its
// ASCII characters. It returns nil for anything else.
func wideEncoding(data []byte) encoding.Encoding {
	var zeros [2]int
	sample := data[:min(len(data), 1024)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	mostly := func(half int) bool { return zeros[half] > len(sample)/4 && zeros[1-half] <= zeros[half]/8 }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// unixLineEnds rewrites CR, CRLF and the CRCRLF of a twice-converted file as LF, in place.
func unixLineEnds(text []byte) []byte {
	out := text[:0]
	for {
		line, rest, found := bytes.Cut(text, []byte("\r"))
		if !found && len(out) == 0 {
			return text
		}
		if out = append(out, line...); !found {
			return out
		}
		if text = rest; bytes.HasPrefix(rest, []byte("\r\n")) {
			text = rest[2:]
		} else if bytes.HasPrefix(rest, []byte("\n")) {
			text = rest[1:]
		}
		out = append(out, '\n')
	}
}

func firstInvalid(text []byte) int {
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRune(text[i:])
		if r == utf8.RuneError && size == 1 {
			return i
		}
		i += size
	}
	return len(text)
}

// mostlyUTF8 tells a damaged or mixed UTF-8 file, which no code page would read rightly.
func mostlyUTF8(text []byte) bool {
	balance := 0
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
		text = text[size:]
	}
	return balance > 0
}

// codePage chooses between two pages that differ in six letters: Turkish ĞİŞğış stand where the
// Western page has Icelandic ÐÝÞðýþ. The letters that only one of the languages uses settle it.
func codePage(text []byte) (encoding.Encoding, string) {
	var seen [256]int
	for _, b := range text {
		seen[b]++
	}
	count := func(letters string) (n int) {
		for i := range len(letters) {
			n += seen[letters[i]]
		}
		return n
	}
	disputed := count("\xd0\xdd\xde\xf0\xfd\xfe")
	turkish := count("\xc7\xdc\xe7\xfc")                           // ÇÜçü
	icelandic := count("\xc1\xc6\xcd\xd3\xda\xe1\xe6\xed\xf3\xfa") // ÁÆÍÓÚáæíóú
	if disputed > 0 && turkish >= icelandic {
		return charmap.Windows1254, "Windows-1254 (Turkish)"
	}
	return charmap.Windows1252, "Windows-1252 (Western)"
}

// wordAt returns the word around an offset, cut short if it is long.
func wordAt(text []byte, offset int) string {
	const separators = " \t\n\",;:"
	start := max(bytes.LastIndexAny(text[:offset], separators)+1, offset-20)
	word := text[start:min(len(text), offset+40)]
	if end := bytes.IndexAny(word, separators); end >= 0 {
		word = word[:end]
	}
	return string(bytes.ToValidUTF8(word, nil))
}
