package wire_test

import (
	"reflect"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/kervan-vrp/kervan/internal/dev/plantest"
	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/internal/stages/wire"
	"github.com/kervan-vrp/kervan/pkg/models"
	pb "github.com/kervan-vrp/kervan/proto"
)

// sent returns an instance as a worker should get it.
func sent(in *instance.Instance) *instance.Instance {
	compact := *in
	compact.Travel, compact.Profiles = in.Travel.Compact(), nil
	for _, profile := range in.Profiles {
		compact.Profiles = append(compact.Profiles, profile.Compact())
	}
	return &compact
}

func onRoads(t testing.TB, seed uint64) *instance.Instance {
	p := plantest.IntoTown(testkit.Problem(seed, 12, testkit.MixedFleet), seed)
	p.VehicleTypes[1].Profile = models.Lorry
	plantest.Must(plantest.OpenMap(t, maptest.Town(seed, 4)).Fill(t.Context(), p))
	return instance.Compile(p)
}

// noteSet records, for each field within a value, whether it has been seen to differ from zero.
func noteSet(set map[string]bool, name string, v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			noteSet(set, v.Type().Name()+"."+v.Type().Field(i).Name, v.Field(i))
		}
	case reflect.Slice:
		for i := range v.Len() {
			noteSet(set, name, v.Index(i))
		}
		set[name] = set[name] || v.Len() > 0
	default:
		set[name] = set[name] || !v.IsZero()
	}
}

// A new field fails this test until random problems use it and the codec carries it.
func TestEveryFieldOfAnInstanceSurvivesEncoding(t *testing.T) {
	set := map[string]bool{}
	for seed := range uint64(300) {
		whole := testkit.Instance(seed, 12, testkit.All.Some(seed))
		if seed%30 == 1 {
			whole = onRoads(t, seed)
		}
		if seed%10 == 0 {
			whole.Declared, whole.Types[0].Locked, whole.Types[0].Unrested = instance.Unknown, 2, 15
		}
		cutter := whole.NewCutter(nil)
		sub, _, _ := cutter.Cut(instance.Group{Loose: cutter.Unserved()[3:], Spare: whole.Counts()})
		for _, in := range []*instance.Instance{whole, sub} {
			if got := plantest.Must(wire.DecodeInstance(plantest.Must(wire.EncodeInstance(in)))); !reflect.DeepEqual(got, sent(in)) {
				t.Fatalf("seed %d: got %+v, want %+v", seed, got, sent(in))
			}
		}
		noteSet(set, "", reflect.ValueOf(*whole))
	}
	for field, seen := range set {
		if !seen {
			t.Errorf("no problem sets %s, so nothing shows that it is sent", field)
		}
	}
}

func TestOnlyTheFirstReleasesRulesPassAsVersion1(t *testing.T) {
	in := testkit.Instance(1, 20, testkit.Classic)
	if version := wire.VersionOf(in); version != 1 {
		t.Errorf("the first release's rules need version %d", version)
	}
	for feature := instance.Returns; feature != 0; feature <<= 1 {
		in.Declared = feature
		if version := wire.VersionOf(in); version != 2 {
			t.Errorf("%s needs version %d", feature.Beyond(0), version)
		}
	}
}

func TestSolutionSurvivesEncoding(t *testing.T) {
	for seed := range uint64(100) {
		in := testkit.Instance(seed, 4, testkit.Classic.Some(seed)|testkit.Splits)
		want, wantScore := testkit.Optimum(in)
		got, score, err := wire.DecodeSolution(in, wire.EncodeRoutes(in, want))
		if err != nil || !plantest.SameRoutes(got, want) || score != wantScore {
			t.Fatalf("seed %d: got %v, %v, %v, want %v, %v", seed, got, score, err, want, wantScore)
		}
	}
}

// Whatever bytes come as a subproblem and its routes, they are refused or safe to price.
func FuzzDecoding(f *testing.F) {
	for _, rules := range []testkit.Rules{0, testkit.All, testkit.All &^ (testkit.Asymmetric | testkit.Holes)} {
		p := plantest.Must(wire.DecodeTask(plantest.FirstTask(f, 5, rules))).GetPieces()[0]
		f.Add(p.GetInstance(), plantest.Must(proto.Marshal(p.GetStart())))
	}
	f.Add(plantest.Must(wire.EncodeInstance(onRoads(f, 1))), []byte{})
	f.Fuzz(func(t *testing.T, encodedInstance, encodedRoutes []byte) {
		var routes pb.Routes
		in, err := wire.DecodeInstance(encodedInstance)
		if err != nil || proto.Unmarshal(encodedRoutes, &routes) != nil {
			return
		}
		if s, _, err := wire.DecodeSolution(in, &routes); err == nil {
			if _, _, err := wire.DecodeSolution(plantest.Must(wire.DecodeInstance(plantest.Must(wire.EncodeInstance(in)))), wire.EncodeRoutes(in, s)); err != nil {
				t.Errorf("valid routes are invalid once sent: %v", err)
			}
		}
	})
}

func TestReloadsSurviveEncoding(t *testing.T) {
	in := testkit.Instance(1, 4, testkit.Splits)
	in.ReloadDepots = []int{4, 4}
	want := []instance.Route{{Stops: []instance.Stop{in.Whole(1), instance.ReloadAt(1), {Order: 0, Quantity: 0.5}, instance.ReloadAt(0), in.Whole(2)}}}
	m := wire.EncodeRoutes(in, want)
	if got, err := wire.DecodeRoutes(in, m); err != nil || !plantest.SameRoutes(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	for name, spoil := range map[string]func(*pb.Routes){
		"a reload past the end":        func(m *pb.Routes) { m.ReloadPositions[0] = 5 },
		"a reload at no depot":         func(m *pb.Routes) { m.Orders[1] = 2 },
		"a reload that has a quantity": func(m *pb.Routes) { m.PartPositions[0], m.PartQuantities[0] = 1, 1e-9 },
	} {
		spoilt := proto.CloneOf(m)
		spoil(spoilt)
		if _, err := wire.DecodeRoutes(in, spoilt); err == nil {
			t.Errorf("%s passes", name)
		}
	}
}
