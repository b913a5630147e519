package formats

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// The folder and the JSON file state one problem, which uses every column.
const (
	sampleFolder = "testdata/sheets"
	sampleJSON   = "testdata/sheets.json"
)

func sampleFiles(t testing.TB) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob(sampleFolder + "/*.csv")
	files := map[string]string{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[filepath.Base(path)] = string(data)
	}
	return files
}

func folderOf(t testing.TB, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func recordsOf(t testing.TB, text string) [][]string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\ufeff"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return records
}

// resaved returns CSV text with another separator, and with each cell passed through edit.
func resaved(t testing.TB, text string, separator rune, edit func(row int, cell string) string) string {
	t.Helper()
	var out strings.Builder
	w := csv.NewWriter(&out)
	w.Comma = separator
	for i, record := range recordsOf(t, text) {
		for j := range record {
			record[j] = edit(i, record[j])
		}
		_ = w.Write(record)
	}
	w.Flush()
	return out.String()
}

var pointedNumber = regexp.MustCompile(`^\d+\.\d+$`)

func withDecimalComma(_ int, cell string) string {
	if pointedNumber.MatchString(cell) {
		return strings.Replace(cell, ".", ",", 1)
	}
	return cell
}

// workbookOf types CSV files into a workbook as Excel would, with number and time cells, below a title.
func workbookOf(t testing.TB, files map[string]string) []byte {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	timeStyle, _ := book.NewStyle(&excelize.Style{NumFmt: 20})
	zerosStyle, _ := book.NewStyle(&excelize.Style{CustomNumFmt: new("000")})
	for _, file := range slices.Sorted(maps.Keys(files)) {
		name := strings.ToUpper(strings.TrimSuffix(file, ".csv"))
		_, err := book.NewSheet(name)
		must(errors.Join(err, book.SetCellStr(name, "A1", "Week 12")))
		for i, record := range recordsOf(t, files[file]) {
			for j, text := range record {
				cell, _ := excelize.CoordinatesToCellName(j+2, i+3)
				var value any = text
				if at, err := time.Parse("15:04", text); err == nil {
					value = float64(at.Hour()*60+at.Minute()) / (24 * 60)
					must(book.SetCellStyle(name, cell, cell, timeStyle))
				} else if number, err := strconv.ParseFloat(text, 64); err == nil {
					if value = number; strings.HasPrefix(text, "00") {
						must(book.SetCellStyle(name, cell, cell, zerosStyle))
					}
				}
				must(book.SetCellValue(name, cell, value))
			}
		}
	}
	data, err := book.WriteToBuffer()
	must(err)
	return data.Bytes()
}

func assertSameProblem(t *testing.T, got, want *models.Problem) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		var a, b bytes.Buffer
		_, _ = WriteProblem(&a, got), WriteProblem(&b, want)
		t.Errorf("got\n%s\nwant\n%s", &a, &b)
	}
}

func TestJSONFolderAndWorkbookGiveOneProblem(t *testing.T) {
	want := mustReadProblem(t, sampleJSON)
	assertSameProblem(t, mustReadProblem(t, sampleFolder), want)
	fromWorkbook, _, err := DecodeProblem("upload", bytes.NewReader(workbookOf(t, sampleFiles(t))))
	if err != nil {
		t.Fatal(err)
	}
	assertSameProblem(t, fromWorkbook, want)
	assertSameProblem(t, mustReadProblem(t, "testdata/sheets.xlsx"), want)
}

func TestAFolderAsPeopleSaveIt(t *testing.T) {
	same := func(_ int, cell string) string { return cell }
	encoded := func(e encoding.Encoding, text string) string {
		out, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return out
	}
	want := mustReadProblem(t, sampleJSON)
	for name, save := range map[string]func(string) string{
		"byte-order mark and CRLF": func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
		"UTF-16 with tabs": func(s string) string {
			return encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), resaved(t, s, '\t', same))
		},
		"Turkish Excel":          func(s string) string { return encoded(charmap.Windows1254, resaved(t, s, ';', withDecimalComma)) },
		"semicolons with points": func(s string) string { return resaved(t, s, ';', same) },
		"quoted decimal commas":  func(s string) string { return resaved(t, s, ',', withDecimalComma) },
		"stray spaces": func(s string) string {
			return resaved(t, s, ',', func(_ int, c string) string { return " " + c + "\u00a0" })
		},
		"empty rows":              func(s string) string { return strings.ReplaceAll(s, "\n", "\n,,\n \n") },
		"a title":                 func(s string) string { return "Deliveries; week 12\nName:,Deniz\n\n" + s },
		"a separator at each end": func(s string) string { return "," + strings.ReplaceAll(s, "\n", ",\n,") },
	} {
		t.Run(name, func(t *testing.T) {
			files := map[string]string{"._orders.csv": "\x00", "current.csv": "\x00"}
			for file, text := range sampleFiles(t) {
				files[strings.ToUpper(file)] = save(text)
			}
			assertSameProblem(t, mustReadProblem(t, folderOf(t, files)), want)
		})
	}
}

func TestWindows1252IsReadWithANote(t *testing.T) {
	files := sampleFiles(t)
	files["depots.csv"] = "id,lat,lon,note\ndc,38.433,27.239,caf\xe9 \x80\nyard,38.502,27.045,\n"
	p, notes, err := ReadProblem(folderOf(t, files))
	if err != nil || string(p.Depots[0].Meta) != `{"note":"café €"}` || !strings.Contains(notes[0], "Windows-1252") {
		t.Errorf("got %v, %q", err, notes)
	}
}

func TestAWorkbooksFaultsNameSheetRowAndColumn(t *testing.T) {
	files := sampleFiles(t)
	files["orders.csv"] = strings.Replace(files["orders.csv"], "1250.5", "lots", 1)
	files["vehicles.csv"] = strings.Replace(files["vehicles.csv"], "truck,1", "truck,-1", 1)
	_, _, err := DecodeProblem("week.xlsx", bytes.NewReader(workbookOf(t, files)))
	const want = `week.xlsx: sheet "ORDERS", row 4, column F (demand_kg): "lots" is not a number
week.xlsx: sheet "VEHICLES", row 5, column C (count): -1 is negative`
	assertInputError(t, err, want)
}

func TestUnreadableFoldersAndWorkbooksAreBadInput(t *testing.T) {
	with := func(name, content string) string {
		files := sampleFiles(t)
		files[name] = content
		return folderOf(t, files)
	}
	file := func(content []byte) string { return filepath.Join(with("a.xlsx", string(content)), "a.xlsx") }
	book := workbookOf(t, sampleFiles(t))
	for want, path := range map[string]string{
		"there is no orders.csv":             t.TempDir(),
		`"orders.csv" and "orders.tsv"`:      with("orders.tsv", ""),
		"workbook under a CSV file's name":   with("orders.csv", string(book)),
		"orders.csv: this is not a text":     with("orders.csv", "\x00\x00\x00\x01"),
		"damaged, cut off or too large":      file(book[:len(book)-100]),
		"an .xls workbook, or one with a":    file([]byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")),
		`there is no sheet named "vehicles"`: file(workbookOf(t, map[string]string{"orders.csv": "id\n"})),
	} {
		_, _, err := ReadProblem(path)
		assertInputError(t, err, want)
	}
}

func BenchmarkReadSheets(b *testing.B) {
	for _, orders := range []int{10_000, 100_000} {
		var rows strings.Builder
		rows.WriteString("id,name,lat,lon,demand_kg,demand_pallets,service,window_start,window_end\n")
		for i := range orders {
			fmt.Fprintf(&rows, "s%d,Store %d,38.%04d,27.%04d,%d,1,10,06:00,12:00\n", i, i, i%9973, i%9967, 1+i%500)
		}
		files := sampleFiles(b)
		files["orders.csv"] = rows.String()
		for kind, path := range map[string]string{
			"folder":   folderOf(b, files),
			"workbook": filepath.Join(folderOf(b, map[string]string{"a.xlsx": string(workbookOf(b, files))}), "a.xlsx"),
		} {
			b.Run(fmt.Sprint(kind, "/", orders), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					mustReadProblem(b, path)
				}
			})
		}
	}
}

// The fuzzer edits one part of the sample workbook, since a change to the zip itself only fails its checksum.
func FuzzWorkbookPart(f *testing.F) {
	original, err := zip.OpenReader("testdata/sheets.xlsx")
	if err != nil {
		f.Fatal(err)
	}
	defer func() { _ = original.Close() }()
	for _, part := range original.File {
		if content, _ := fs.ReadFile(original, part.Name); strings.HasPrefix(part.Name, "xl/") && !strings.Contains(part.Name, "theme") {
			f.Add(part.Name, content)
		}
	}
	f.Fuzz(func(t *testing.T, name string, content []byte) {
		var data bytes.Buffer
		edited := zip.NewWriter(&data)
		for _, part := range original.File {
			if part.Name != name {
				_ = edited.Copy(part)
			} else if w, err := edited.CreateHeader(&zip.FileHeader{Name: name}); err == nil {
				_, _ = w.Write(content)
			}
		}
		_ = edited.Close()
		if p, _, err := DecodeProblem("a.xlsx", &data); err != nil {
			assertInputError(t, err, "a.xlsx")
		} else if err := p.Validate(); err != nil {
			t.Fatal(err)
		}
	})
}
