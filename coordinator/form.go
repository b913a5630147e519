package coordinator

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"mime/multipart"
	"slices"

	"github.com/kervan-vrp/kervan/internal/files/tabular"
	"github.com/kervan-vrp/kervan/internal/files/words"
	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/internal/service/codec"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	mappingPart = "mapping"
	// maxFormParts leaves room for a field for each column of a wide sheet.
	maxFormParts = 1000
)

// formParts is a multipart form as it was sent.
type formParts struct {
	problems []formats.File
	// single holds the parts that come once, and lists those that stand for repeatable flags.
	single map[string][]byte
	lists  map[string][]string
}

func readForm(form *multipart.Reader, size int64) (files upload, err error) {
	parts := formParts{single: map[string][]byte{}, lists: map[string][]string{}}
	for count := 0; ; count++ {
		part, err := form.NextPart()
		switch {
		// Only a bare EOF is the end: a form that was cut off gives a wrapped one.
		case err == io.EOF:
			return parts.upload()
		case err != nil:
			return files, err
		case count == maxFormParts:
			return files, fmt.Errorf("the form has more than the limit of %d parts", maxFormParts)
		}
		if err := parts.add(part, size); err != nil {
			return files, err
		}
	}
}

func (f *formParts) add(part *multipart.Part, size int64) error {
	name := part.FormName()
	// The first problem is most of a large form.
	if name != api.ProblemPart || f.problems != nil {
		size = 0
	}
	data, err := readSized(part, size)
	switch {
	case name == api.ProblemPart:
		f.problems = append(f.problems, formats.File{Name: part.FileName(), Data: data})
	case name == "column" || name == "sheet" || name == "depot" || name == "vehicle":
		f.lists[name] = append(f.lists[name], string(data))
	case (name == api.InitialPart || name == mappingPart || name == api.RoadsPart) && f.single[name] == nil:
		f.single[name] = data
	default:
		return fmt.Errorf("the part %.60q is unknown or repeated: a form has %q, and perhaps %q, %q, %q, column, sheet, depot and vehicle",
			name, api.ProblemPart, api.InitialPart, mappingPart, api.RoadsPart)
	}
	return err
}

func (f *formParts) upload() (files upload, err error) {
	switch len(f.problems) {
	case 0:
		return files, fmt.Errorf("the form has no part %q", api.ProblemPart)
	case 1:
		files.problem, files.fileName = f.problems[0].Data, f.problems[0].Name
	default:
		files.sheets = f.problems
	}
	files.initial, files.roads = f.single[api.InitialPart], f.single[api.RoadsPart]
	if text := f.single[mappingPart]; text != nil {
		if files.mapping, err = formats.DecodeMapping(mappingPart, text); err != nil {
			return files, err
		}
	}
	files.mapping, err = files.mapping.With(f.lists["column"], f.lists["sheet"], f.lists["depot"], f.lists["vehicle"])
	return files, err
}

// decode reads the problem's file or files, and gives an account also with an error. The name is for messages.
func (u upload) decode(name string) (*models.Problem, *formats.Account, error) {
	files := u.sheets
	if files == nil {
		// A mapping names a CSV file as it was sent.
		if tabular.IsCSV(u.fileName) {
			name = u.fileName
		}
		files = []formats.File{{Name: name, Data: u.problem}}
	}
	problem, account, err := formats.DecodeFiles(files, u.mapping)
	if err != nil || u.roads == nil {
		return problem, account, err
	}
	if err := codec.AddRoads(problem, u.roads); err != nil {
		return nil, account, fmt.Errorf("%s: %w", api.RoadsPart, err)
	}
	if problem.Roads != nil {
		account.Warnings = slices.DeleteFunc(account.Warnings, func(warning string) bool { return warning == words.StraightLineNote })
	}
	return problem, account, nil
}

// all lists the content of each file.
func (u upload) all() [][]byte {
	all := [][]byte{u.problem, u.initial, u.roads}
	for _, file := range u.sheets {
		all = append(all, file.Data)
	}
	return all
}

// sheetsDigest covers the CSV files, the roads and the mapping. It is empty without them, so that such a request keeps its released digest.
func (u upload) sheetsDigest() (digest []byte) {
	for _, file := range u.sheets {
		digest = fmt.Appendf(digest, "%q %x ", file.Name, sha256.Sum256(file.Data))
	}
	if u.roads != nil {
		digest = fmt.Appendf(digest, "%x ", sha256.Sum256(u.roads))
	}
	if !u.mapping.IsEmpty() {
		text, _ := json.Marshal(u.mapping) // Texts always encode.
		digest = append(digest, text...)
	}
	return digest
}
