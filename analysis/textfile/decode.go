// Package textfile reads text files as people save them, and describes their mistakes.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const saveAsUTF8 = "\n  fix: save it as UTF-8 text (in a spreadsheet, as \"CSV UTF-8\")"

// Decode returns a file's text as UTF-8, with no byte-order mark and with "\n" line endings.
// It reads UTF-8, UTF-16 with or without a mark, and UTF-32 with one. Other text is taken as
// Windows-1252, which is a guess: warning then says so, and the caller should show it.
// Neither the warning nor the error names the file.
func Decode(data []byte) (text string, warning string, err error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return "", "", errors.New("this is a workbook, document or archive, not plain text" + saveAsUTF8)
	}
	wide := wideEncoding(data)
	switch {
	case wide != nil:
		if text, err = wide.NewDecoder().String(string(data)); err != nil || len(data)%2 != 0 {
			return "", "", errors.New("the text ends in the middle of a character" + saveAsUTF8)
		}
	case utf8.Valid(data):
		text = string(data)
	default:
		if text, warning, err = decodeLegacy(data); err != nil {
			return "", "", err
		}
	}
	if strings.ContainsRune(text, 0) {
		return "", "", errors.New("this is binary data, not text" + saveAsUTF8)
	}
	text = strings.TrimSuffix(strings.TrimLeft(text, "\ufeff"), "\x1a") // DOS end-of-file mark
	return unixLines(text), warning, nil
}

func unixLines(text string) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
}

// wideEncoding recognises UTF-16 and UTF-32, and returns nil for anything else.
func wideEncoding(data []byte) encoding.Encoding {
	little := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	big := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch head := string(data[:min(4, len(data))]); {
	case head == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(head, "\xff\xfe"):
		return little
	case strings.HasPrefix(head, "\xfe\xff"):
		return big
	}
	// Without a mark, the zero halves of ASCII characters give the byte order away.
	var zeros [2]int
	sample := data[:min(4096, len(data))]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch enough := len(sample) / 16; {
	case zeros[1] > enough && zeros[1] > 4*zeros[0]:
		return little
	case zeros[0] > enough && zeros[0] > 4*zeros[1]:
		return big
	}
	return nil
}

func decodeLegacy(data []byte) (text, warning string, err error) {
	bad, invalid, multibyte := len(data), 0, 0 // bad is the first invalid byte
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		if size > 1 {
			multibyte++
		} else if r == utf8.RuneError {
			bad, invalid = min(bad, at), invalid+1
		}
		at += size
	}
	line := 1 + strings.Count(unixLines(string(data[:bad])), "\n")
	if bytes.HasPrefix(data, []byte("\ufeff")) || multibyte >= invalid {
		return "", "", fmt.Errorf("the file looks like UTF-8, but line %d is in another encoding%s", line, saveAsUTF8)
	}
	text, err = charmap.Windows1252.NewDecoder().String(string(data))
	warning = fmt.Sprintf("line %d is not UTF-8, so the file was read as Windows-1252 (byte 0x%02X as %q); if that is wrong, name its code page or save it as UTF-8",
		line, data[bad], charmap.Windows1252.DecodeByte(data[bad]))
	return text, warning, err
}
