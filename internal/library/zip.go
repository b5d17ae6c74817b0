package library

import (
	"archive/zip"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"auricle/internal/fault"
)

// Zip is an uploaded archive whose names and sizes have been checked. It is never unpacked on disk.
type Zip struct {
	fs.FS
	io.Closer
	// Names lists its files in order, without links, hidden files and what macOS and Windows add.
	Names []string
}

// OpenZip receives an archive.
func OpenZip(name string, body io.Reader) (*Zip, error) {
	spooled, size, err := spool(body, name, MaxZipBytes)
	if err != nil {
		return nil, err
	}
	reader, err := zip.NewReader(spooled, size)
	z := &Zip{FS: reader, Closer: spooled}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		err = fault.New(fault.Invalid, "%s is not a zip archive, or only part of one\n  fix: zip the folder again", name)
	} else {
		err = z.admit(name, reader)
	}
	if err != nil {
		_ = z.Close()
		return nil, err
	}
	return z, nil
}

// admit renames the entries, before the reader makes its index of them. It can go by their
// declared sizes, because package zip refuses an entry that turns out longer.
func (z *Zip) admit(name string, reader *zip.Reader) (err error) {
	var kept []*zip.File
	var total uint64
	for _, f := range reader.File {
		written := entryName(f)
		if !f.Mode().IsRegular() || strings.HasSuffix(written, `\`) || litter(written) {
			continue
		}
		if f.Name, err = cleanName(written); err != nil {
			return err
		}
		switch total += min(f.UncompressedSize64, maxUnpackedBytes); {
		case f.Flags&1 != 0:
			return fault.New(fault.Invalid, "%s has a password\n  fix: zip the folder again without one", name)
		case f.UncompressedSize64 > MaxFileBytes:
			return tooLarge(f.Name, MaxFileBytes)
		case total > maxUnpackedBytes || len(kept) == maxZipEntries:
			return fault.New(fault.Invalid, "%s holds more than %d GB or %d files\n  fix: leave out what the experiment does not use", name, maxUnpackedBytes>>30, maxZipEntries)
		}
		kept, z.Names = append(kept, f), append(z.Names, f.Name)
	}
	slices.Sort(z.Names)
	for i := 1; i < len(z.Names); i++ {
		if z.Names[i] == z.Names[i-1] {
			return fault.New(fault.Invalid, "%s holds two files called %s\n  fix: zip the folder again", name, z.Names[i])
		}
	}
	reader.File = kept
	return nil
}

// Reader returns a function that reads an entry.
func (z *Zip) Reader(name string) func() ([]byte, error) {
	return func() ([]byte, error) {
		data, err := fs.ReadFile(z, name)
		if err != nil {
			return nil, fault.New(fault.Invalid, "%s cannot be unpacked (%w)\n  fix: zip the folder again, with ordinary compression", name, err)
		}
		return data, nil
	}
}

func (z *Zip) hasOneFolder() bool {
	top, _, nested := strings.Cut(z.Names[0], "/")
	return nested && strings.HasPrefix(z.Names[len(z.Names)-1], top+"/")
}

// entryName decodes a name. macOS writes UTF-8 without saying so. Windows writes its console's
// code page, and some of its tools add the UTF-8 name in an extra field.
//
// Reference: PKWARE's APPNOTE.TXT, section 4.6.9 and appendix D.
func entryName(f *zip.File) string {
	const unicodePath, header = 0x7075, 4
	for extra := f.Extra; len(extra) >= header; {
		end := min(header+int(binary.LittleEndian.Uint16(extra[2:])), len(extra))
		if field := extra[header:end]; binary.LittleEndian.Uint16(extra) == unicodePath && len(field) > 5 &&
			binary.LittleEndian.Uint32(field[1:]) == crc32.ChecksumIEEE([]byte(f.Name)) {
			return string(field[5:])
		}
		extra = extra[end:]
	}
	if utf8.ValidString(f.Name) {
		return f.Name
	}
	name, _ := charmap.CodePage850.NewDecoder().String(f.Name) // it has every letter of code page 437 but the Greek
	return name
}

func litter(name string) bool {
	return slices.ContainsFunc(strings.FieldsFunc(name, func(r rune) bool { return r == '/' || r == '\\' }), func(part string) bool {
		return part[0] == '.' && strings.Trim(part, ".") != "" || slices.Contains([]string{"__macosx", "thumbs.db", "desktop.ini"}, strings.ToLower(part))
	})
}

// cleanName gives a relative path with slashes, and with accents composed as everywhere but on macOS.
func cleanName(name string) (string, error) {
	clean := path.Clean(norm.NFC.String(strings.ReplaceAll(strings.TrimSpace(name), `\`, "/")))
	if !fs.ValidPath(clean) || clean == "." || len(clean) > 1000 || strings.Index(clean, ":/") == 1 || strings.ContainsFunc(clean, unicode.IsControl) {
		return "", fault.New(fault.Invalid, "%q is not the name of a file inside its folder\n  fix: use a relative path without \"..\", such as audio/speech.wav", name)
	}
	return clean, nil
}
