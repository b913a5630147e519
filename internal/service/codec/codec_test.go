package codec

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/kervan-vrp/kervan/internal/dev/servertest"
	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
)

var must = servertest.Must

func randomMatrix(random *rand.Rand, size int) *models.Matrix {
	m := &models.Matrix{Size: size, Cells: make([]float64, size*size)}
	for i := range m.Cells {
		m.Cells[i] = 100 * random.Float64()
	}
	m.Cells[random.IntN(len(m.Cells))] = math.Inf(1)
	return m
}

// withMatrices has every kind of matrix, one of them twice, and places with and without a location.
func withMatrices(size int, seed uint64) *models.Problem {
	random, p := rand.New(rand.NewPCG(seed, 0)), generate.Retail(3, seed)
	matrix := func() *models.Matrix { return randomMatrix(random, size) }
	p.Orders[1].Location = new(random.IntN(size))
	p.Shipments = []models.Shipment{{
		ID: "parcel", Quantity: []float64{1},
		Pickup: models.Visit{Place: models.Place{Location: new(size - 1)}}, Delivery: models.Visit{Place: p.Orders[0].Place},
	}}
	p.Travel.Distances, p.Travel.Durations, p.Travel.Costs = matrix(), matrix(), matrix()
	p.Travel.Profiles = map[string]models.Profile{
		"lorry": {Durations: matrix(), Costs: matrix()}, "bike": {Distances: matrix(), Durations: p.Travel.Durations}, "slow": {Speed: 10},
	}
	return p
}

func written(t *testing.T, e *Encoded) []byte {
	var stored bytes.Buffer
	must(t, e.Write(&stored))
	return stored.Bytes()
}

func asJSON(t *testing.T, p *models.Problem) []byte {
	var text bytes.Buffer
	must(t, formats.WriteProblem(&text, p))
	return text.Bytes()
}

func TestAProblemComesBackAsItWas(t *testing.T) {
	for seed, size := range []int{6, 50, 60, 130} {
		p := withMatrices(size, uint64(seed))
		e, err := Encode(p)
		must(t, err)
		stored := written(t, e)
		if large := size > 50; e.Binary() != large || large && len(stored) > 6*cellSize*size*size+4000 {
			t.Errorf("matrices of %d rows take %d bytes, and binary is %v", size, len(stored), e.Binary())
		}
		back, err := Decode(iotest.HalfReader(bytes.NewReader(stored)))
		must(t, err)
		if want := withMatrices(size, uint64(seed)); !reflect.DeepEqual(p, want) || !bytes.Equal(asJSON(t, back), asJSON(t, want)) {
			t.Errorf("with matrices of %d rows, the problem or its copy has changed", size)
		}
	}
}

func fixture(t *testing.T) []byte {
	stored, err := os.ReadFile("testdata/problem-v1.bin")
	must(t, err)
	return stored
}

func TestTheStoredBinaryFormOpens(t *testing.T) {
	p, err := Decode(bytes.NewReader(fixture(t)))
	must(t, err)
	lorry := p.Travel.Profiles["lorry"]
	if p.Depots[0].Location != nil || *p.Orders[0].Location != 2 || *p.Shipments[0].Pickup.Location != 1 ||
		p.Travel.Distances.At(0, 2) != 2.5 || !math.IsInf(p.Travel.Distances.At(2, 1), 1) || p.Travel.Costs.At(1, 0) != 7 || lorry.Durations != p.Travel.Distances {
		t.Errorf("the problem is %s", asJSON(t, p))
	}
}

func TestDamageIsAnErrorOrAnotherValidProblem(t *testing.T) {
	stored := fixture(t)
	for i := range stored {
		if _, err := Decode(bytes.NewReader(stored[:i])); err == nil {
			t.Fatalf("the first %d bytes passed for the whole", i)
		}
		damaged := bytes.Clone(stored)
		damaged[i] ^= 0x81
		if p, err := Decode(bytes.NewReader(damaged)); err == nil {
			must(t, p.Validate())
		}
	}
	if _, err := Decode(strings.NewReader(magic + "3\n")); err == nil || !strings.Contains(err.Error(), "later release") {
		t.Errorf("a later form gave %v", err)
	}
	broken := errors.New("broken")
	if _, err := Decode(io.MultiReader(bytes.NewReader(stored[:len(stored)-1]), iotest.ErrReader(broken))); !errors.Is(err, broken) {
		t.Errorf("a failure to read gave %v", err)
	}
}

func TestTheFirstReleasesLongJSONOpens(t *testing.T) {
	random, p := rand.New(rand.NewPCG(1, 0)), generate.Retail(20, 1)
	p.Travel.Distances, p.Travel.Durations = randomMatrix(random, 21), randomMatrix(random, 21)
	p.Orders[0].Location, p.Meta = new(20), []byte("[\n      [1]]")
	text := asJSON(t, p)
	back, err := decodeLongJSON(text)
	must(t, err)
	if !bytes.Equal(asJSON(t, back), text) {
		t.Error("the problem has changed")
	}
}
