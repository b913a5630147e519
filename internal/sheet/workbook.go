package sheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"
)

// MaxUnpackedBytes bounds a workbook's parts, and also the text of a sheet's cells.
const MaxUnpackedBytes = 256 << 20

// maxSheets also bounds the links from a workbook to its other parts, at twice as many.
const maxSheets = 1000

// workbook reads the parts of an .xlsx file. Excelize's row iterator is not used for this because
// it hides the types and formats of cells, and takes a damaged sheet for a short one.
type workbook struct {
	parts    map[string]*zip.File
	strings  []sharedString
	formats  []numberFormat
	date1904 bool
}

// sharedString is cleaned once, however many cells hold it.
type sharedString struct{ text, raw string }

// Workbook returns the sheets of an .xlsx file. It unpacks a sheet when its rows are asked for.
func Workbook(data []byte) ([]Sheet, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	w := &workbook{parts: map[string]*zip.File{}}
	// archive/zip fails on a part that is larger than it claims to be.
	var unpacked uint64
	for _, file := range archive.File {
		if unpacked += min(file.UncompressedSize64, MaxUnpackedBytes+1); unpacked > MaxUnpackedBytes {
			return nil, fmt.Errorf("the workbook unpacks to more than the limit of %d MB; save its sheets as CSV files", MaxUnpackedBytes>>20)
		}
		w.parts[partName("", file.Name)] = file
	}
	if w.parts[bookPart] == nil {
		return nil, errors.New("this zip file is not an .xlsx workbook; unpack it, or save it as .xlsx if it is another kind of spreadsheet")
	}
	sheets, err := w.sheets()
	if err != nil {
		return nil, damaged(err)
	}
	return sheets, nil
}

func damaged(err error) error { return fmt.Errorf("the workbook is damaged or cut off (%w)", err) }

const bookPart = "xl/workbook.xml"

func partName(folder, target string) string {
	target = strings.ToLower(strings.ReplaceAll(target, `\`, "/"))
	if rooted, ok := strings.CutPrefix(target, "/"); ok {
		return rooted
	}
	return path.Join(folder, target)
}

func (w *workbook) sheets() ([]Sheet, error) {
	byID, byType := map[string]string{}, map[string]string{}
	err := w.elements("xl/_rels/workbook.xml.rels", func(e element) error {
		if e.Name.Local == "Relationship" && len(byID) < 2*maxSheets {
			part := partName("xl", e.attribute("Target"))
			byID[e.attribute("Id")], byType[path.Base(e.attribute("Type"))] = part, part
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if err := errors.Join(w.readStrings(byType["sharedStrings"]), w.readFormats(byType["styles"])); err != nil {
		return nil, err
	}
	var sheets []Sheet
	err = w.elements(bookPart, func(e element) error {
		switch e.Name.Local {
		case "workbookPr":
			w.date1904 = w.date1904 || e.flag("date1904")
		case "sheet":
			if len(sheets) == maxSheets {
				return fmt.Errorf("it has more than %d sheets", maxSheets)
			}
			sheets = append(sheets, Sheet{Name: Clean(e.attribute("name")), Rows: w.rows(byID[e.attribute("id")])})
		}
		return nil
	})
	return sheets, err
}

func (w *workbook) readStrings(part string) error {
	if part == "" {
		return nil
	}
	return w.elements(part, func(e element) error {
		if e.Name.Local != "si" {
			return nil
		}
		text, _, err := e.content()
		w.strings = append(w.strings, sharedString{Clean(text), text})
		return err
	})
}

func (w *workbook) unpack(part string) ([]byte, error) {
	file := w.parts[part]
	if file == nil {
		return nil, fmt.Errorf("the part %.60q is missing", part)
	}
	r, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	return io.ReadAll(r)
}

// elements calls visit for each element of a part whose content visit has not itself consumed.
func (w *workbook) elements(part string, visit func(element) error) error {
	data, err := w.unpack(part)
	if err != nil {
		return err
	}
	return walk(data, visit)
}

// element is the start of an XML element, with the stream that holds the rest.
type element struct {
	xml.StartElement
	stream *stream
}

// stream counts its depth itself, as xml.Decoder.Token would keep every open element in memory.
type stream struct {
	decoder *xml.Decoder
	depth   int
}

func (s *stream) next() (xml.Token, error) {
	token, err := s.decoder.RawToken()
	switch token.(type) {
	case xml.StartElement:
		s.depth++
	case xml.EndElement:
		s.depth--
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return token, err
}

// walk visits elements until the root is closed.
func walk(data []byte, visit func(element) error) error {
	s := &stream{decoder: xml.NewDecoder(bytes.NewReader(data))}
	for {
		token, err := s.next()
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if err := visit(element{token, s}); err != nil {
				return err
			}
		case xml.EndElement:
			if s.depth <= 0 {
				return nil
			}
		}
	}
}

func (e element) attribute(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e element) flag(name string) bool {
	set, _ := strconv.ParseBool(e.attribute(name))
	return set
}

// content consumes a cell or a shared string. It returns the text, without phonetic guides,
// and whether there was a formula but no value.
func (e element) content() (text string, uncalculated bool, err error) {
	var all []byte
	var inText, inGuide, hasFormula, hasValue bool
	for depth := e.stream.depth; e.stream.depth >= depth; {
		token, err := e.stream.next()
		if err != nil {
			return "", false, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			name := token.Name.Local
			inText = name == "t" || name == "v"
			inGuide, hasFormula, hasValue = inGuide || name == "rPh", hasFormula || name == "f", hasValue || inText
		case xml.EndElement:
			inText, inGuide = false, inGuide && token.Name.Local != "rPh"
		case xml.CharData:
			if inText && !inGuide {
				all = append(all, token...)
			}
		}
	}
	// Only a formula that gives text can have an empty result.
	calculated := len(all) > 0 || hasValue && e.attribute("t") == "str"
	return unescapeCharacters(string(all)), hasFormula && !calculated, nil
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescapeCharacters restores the characters that XML cannot hold, which a workbook spells _x000D_.
func unescapeCharacters(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}
