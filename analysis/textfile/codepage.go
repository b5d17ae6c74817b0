package textfile

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// DecodeAs is Decode for a file whose code page is known by a name such as windows-1250, cp1251 or
// shift_jis. A byte-order mark overrules the name, and an empty name leaves it to Decode.
func DecodeAs(data []byte, codePage string) (text string, warning string, err error) {
	if codePage == "" {
		return Decode(data)
	}
	named, err := findCodePage(codePage)
	if err != nil {
		return "", "", err
	}
	if bytes.HasPrefix(data, []byte("\ufeff")) || wideEncoding(data) != nil {
		return Decode(data)
	}
	decoded, err := named.NewDecoder().Bytes(data)
	if bytes.Equal(decoded, data) {
		return Decode(data)
	}
	if at := bytes.IndexRune(decoded, utf8.RuneError); err != nil || at >= 0 {
		line := 1 + strings.Count(unixLines(string(decoded[:max(at, 0)])), "\n")
		return "", "", fmt.Errorf("line %d is not valid %s\n  fix: name the file's own code page, or save it as UTF-8", line, codePage)
	}
	if text, _, err = Decode(decoded); utf8.Valid(data) {
		warning = fmt.Sprintf("the file looks like UTF-8, but was read as %s, as asked", codePage)
	}
	return text, warning, err
}

func findCodePage(name string) (encoding.Encoding, error) {
	number := strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(name), "cp"), "windows-")
	if dos := map[string]encoding.Encoding{"437": charmap.CodePage437, "850": charmap.CodePage850, "852": charmap.CodePage852}[number]; dos != nil {
		return dos, nil
	}
	alias := map[string]string{"932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5", "866": "ibm866", "latin-1": "latin1", "mac_roman": "macintosh"}[number]
	for _, label := range []string{cmp.Or(alias, name), "windows-" + number} {
		if found, err := htmlindex.Get(label); err == nil {
			return found, nil
		}
	}
	return nil, fmt.Errorf("there is no code page %q\n  fix: use a name such as windows-1250, windows-1251, shift_jis, gbk or macintosh", name)
}
