package codec

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/legs"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// What a source of roads adds to a problem, beyond matrices, is the line "kervan roads 1" and then sections,
// each after its length as a little-endian uint32: an index in JSON, and the roads as package legs encodes them.
const (
	roadsMagic  = "kervan roads "
	roadsHeader = roadsMagic + "1\n"
	maxIndex    = 1 << 20
	maxRoads    = 1<<31 - 1
)

type roadsIndex struct {
	Notes []string `json:"notes,omitempty"`
	// Profiles gives each one's section, counted from 0 after the index.
	Profiles map[string]int `json:"profiles,omitempty"`
}

// EncodeRoads returns a problem's Roads and Notes, which its JSON leaves out, or nil if it has neither.
func EncodeRoads(problem *models.Problem) ([]byte, error) {
	if len(problem.Roads)+len(problem.Notes) == 0 {
		return nil, nil
	}
	index := roadsIndex{problem.Notes, map[string]int{}}
	var distinct []*models.Roads
	for _, profile := range slices.Sorted(maps.Keys(problem.Roads)) {
		if !slices.Contains(distinct, problem.Roads[profile]) {
			distinct = append(distinct, problem.Roads[profile])
		}
		index.Profiles[profile] = slices.Index(distinct, problem.Roads[profile])
	}
	text, _ := json.Marshal(index) // Texts and whole numbers always encode.
	encoded := appendSection([]byte(roadsHeader), text)
	for _, roads := range distinct {
		encoded = appendSection(encoded, (*legs.Roads)(roads).Append(nil))
	}
	if len(text) > maxIndex || len(encoded) > maxRoads {
		return nil, &models.InputError{Faults: []models.Fault{{Message: "the problem's roads, or the notes on them, are too large to store"}}}
	}
	return encoded, nil
}

func appendSection(b, section []byte) []byte {
	return append(binary.LittleEndian.AppendUint32(b, uint32(len(section))), section...)
}

// AddRoads gives a problem what EncodeRoads returned, and trusts none of it. Validate then tells whether they belong together.
func AddRoads(problem *models.Problem, encoded []byte) error {
	sections, err := sectionsOf(encoded)
	if err != nil {
		return err
	}
	var index roadsIndex
	if len(sections[0]) > maxIndex || json.Unmarshal(sections[0], &index) != nil {
		return errors.New("the index of the roads is damaged")
	}
	distinct := make([]*legs.Roads, len(sections)-1)
	for i := range distinct {
		if distinct[i], err = legs.DecodeRoads(sections[i+1]); err != nil {
			return err
		}
	}
	problem.Notes, problem.Roads = index.Notes, nil
	for profile, number := range index.Profiles {
		if number < 0 || number >= len(distinct) {
			return fmt.Errorf("the roads of profile %.60q are missing", profile)
		}
		if problem.Roads == nil {
			problem.Roads = map[string]*models.Roads{}
		}
		problem.Roads[profile] = (*models.Roads)(distinct[number])
	}
	return nil
}

// MemoryOfRoads bounds the bytes that finding legs on what EncodeRoads returned may take.
func MemoryOfRoads(encoded []byte) int64 { return legs.Expansion * int64(len(encoded)) }

// sectionsOf returns the index and what follows it.
func sectionsOf(encoded []byte) (sections [][]byte, err error) {
	rest, found := bytes.CutPrefix(encoded, []byte(roadsHeader))
	if !found && bytes.HasPrefix(encoded, []byte(roadsMagic)) {
		return nil, errors.New("the roads are in a form that needs a later release")
	}
	if !found {
		return nil, errors.New("these are not roads that Kervan wrote")
	}
	for len(rest) > 0 || sections == nil {
		if len(rest) < 4 || int64(binary.LittleEndian.Uint32(rest)) > int64(len(rest)-4) {
			return nil, errors.New("the roads are cut off")
		}
		if len(sections) > models.MaxRoadVehicles {
			return nil, fmt.Errorf("there are roads for more than the limit of %d kinds of vehicle", models.MaxRoadVehicles)
		}
		end := 4 + int(binary.LittleEndian.Uint32(rest))
		sections, rest = append(sections, rest[4:end]), rest[end:]
	}
	return sections, nil
}

// decodeWithRoads reads what follows the first line of the second binary form.
func decodeWithRoads(r *bufio.Reader) (*models.Problem, error) {
	roads, err := readSection(r, "roads", maxRoads)
	if err != nil {
		return nil, err
	}
	problem, err := decodeWithoutRoads(r)
	if err != nil {
		return nil, err
	}
	if err := AddRoads(problem, roads); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return problem, problem.Validate()
}
