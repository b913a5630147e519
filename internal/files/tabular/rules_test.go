package tabular

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	orderHead   = "id,x,y,demand,"
	threeRows   = "0,1,1\n1,0,1\n1,1,0\n"
	vehicleHead = "id,count,capacity,"
)

func assertWarning(t *testing.T, warnings, want string) {
	t.Helper()
	if !strings.Contains(warnings, want) || want == "" && warnings != "" {
		t.Errorf("got the warnings %q\nwant %s", warnings, want)
	}
}

// withoutMeta leaves what a plan depends on.
func withoutMeta(p *models.Problem) *models.Problem {
	for i := range p.Orders {
		p.Orders[i].Meta = nil
	}
	p.VehicleTypes[0].Meta = nil
	return p
}

func TestOwnColumnsAndSheetsNamedLikeARuleChangeNothing(t *testing.T) {
	orders := func(columns, a, b string) files {
		return files{"orders": orderHead + columns + "\na,1,2,3," + a + "\nb,4,5,6," + b + "\n"}
	}
	vehicles := func(columns, cells string) files {
		return files{"vehicles": vehicleHead + columns + "\nvan,2,10," + cells + "\n"}
	}
	plain, _ := mustReadWith(t, nil)
	for want, changes := range map[string]files{
		`row 2, column E (priority): "high" is not a number; so priority is not set`: orders("priority", "high", "low"),
		`"urgent" is not a number; so`:                    orders("Priority", "3", "urgent"),
		"row 3, column E (priority): 250":                 orders("priority", "1", "250"),
		"column E is priority too":                        orders("priority,Priority", "1,2", "1,2"),
		`"yes" is not a number; so pickup`:                orders("pickup", "yes", ""),
		`"09:00" is not a number; so pickup`:              orders("return", "09:00", ""),
		`passed through: "pickup date"`:                   orders("pickup date", "3", "4"),
		`"v2" is not a time`:                              orders("release", "v2", "v3"),
		`"ASAP" is not a time`:                            orders("release time", "08:00", "ASAP"),
		"give a late_cost_per_hour too":                   orders("max_late", "10", ""),
		`"n/a" is not a time`:                             orders("service van", "n/a", "5"),
		`passed through: "class", "profile"`:              vehicles("class,profile", "C1,high roof"),
		"a break with no window is never taken":           vehicles("lunch", "30"),
		`"2-3" is not a number; so reload`:                vehicles("max_trips", "2-3"),
		"needs a value for overtime_after too; so":        vehicles("overtime cost", "1.5"),
		`"costs.csv" is taken for a sheet of your own`:    {"costs": "item,amount\nfuel,1.9\ndriver,20\n"},
		"need a matrix of distances or durations too; so": {"tolls": "0,1\n2,0\n"},
		`"shipments.csv" is taken for a sheet of your`:    {"shipments": "id,carrier,sent\n1,post,Monday\n"},
		`"breaks.csv" is taken for a sheet of your own`:   {"breaks": "name,broken part\nvan,mirror\n"},
		`"traffic.csv" is taken for a sheet of your`:      {"traffic": "store,visitors\na,200\n"},
		`"profiles.csv" is taken for a sheet of your`:     {"profiles": "name,segment\na,retail\n"},
	} {
		p, warnings := mustReadWith(t, changes)
		if assertWarning(t, warnings, want); !reflect.DeepEqual(withoutMeta(p), plain) {
			t.Errorf("%q gave %+v", changes, p)
		}
	}
}

func TestAnEverydayWordThatIsReadAsARuleIsAnnounced(t *testing.T) {
	p, warnings := mustReadWith(t, files{"orders": orderHead + "Priority,returns\na,1,2,3,1,2\n"})
	assertWarning(t, warnings, `read as rules, so rename any that means something else: "Priority" (from 0 to 100, and the highest is served first), "returns"`)
	if o := p.Orders[0]; o.Priority != 1 || o.Pickup[0] != 2 || string(o.Meta) != `{"Priority":"1","returns":"2"}` {
		t.Errorf("got %+v", o)
	}
	_, warnings = mustReadWith(t, files{"costs": threeRows, "distances": threeRows})
	assertWarning(t, warnings, "costs.csv: this is read as money for each leg")
}

func TestBesideAMatrixCoordinatesThatDoNotReadStayTheUsers(t *testing.T) {
	p, warnings := mustReadWith(t, files{"depots": "id\ndc\n", "orders": "id,demand,gps\na,1,52.3 4.8\nb,1,ask\n", "distances": threeRows})
	if assertWarning(t, warnings, `Kervan takes "gps" for your own`); p.Orders[0].Point != nil {
		t.Errorf("got %+v", p.Orders[0])
	}
}

func TestFaultsInRules(t *testing.T) {
	const shipment = "id,quantity,pickup_x,pickup_y"
	for want, changes := range map[string]files{
		`column D (reload_depots): there is no depot "moon"`:             {"vehicles": vehicleHead + "reload_depots\nvan,1,9,moon\n"},
		"row 3, column D (rest_after): this needs a value for rest_dur":  {"vehicles": vehicleHead + "rest_after,rest_duration\nvan,1,9,4h,45\nbig,1,9,4h,\n"},
		"row 3, column E (pickup_kg): -1 is negative":                    {"orders": orderHead + "pickup_kg\na,1,2,3,1\nb,1,2,3,-1\n"},
		"shipments.csv, row 1: there are no delivery_lat":                {"shipments": shipment + "\ns,1,0,0\n"},
		"shipments.csv, row 2: it has no place":                          {"shipments": shipment + ",to_x,to_y\ns,1,0,0,,\n"},
		`column E (to): there is no depot or order "z"`:                  {"shipments": shipment + ",to\ns,1,0,0,z\n"},
		`shipments.csv, row 2, column A (id): the id "a"`:                {"shipments": shipment + ",to\na,1,0,0,b\n"},
		"column F (to_service): -1 is negative":                          {"shipments": shipment + ",to,to_service\ns,1,0,0,b,-1\n"},
		`breaks.csv, row 2, column A (vehicle): there is no vehicle`:     {"breaks": "vehicle,duration,window\nbus,30,12:00-13:00\n"},
		`breaks.csv, row 3, column A (id): the id "x" is repeated`:       {"breaks": "id,start,end\nx,12:00,13:00\nx,15:00,16:00\n"},
		"column C (end): the break does not fit":                         {"breaks": "duration,start,end\n90,12:00,13:00\n"},
		"traffic.csv, row 3":                                             {"traffic": "period,factor\n07:00-09:00,2\n08:00-10:00,2\n"},
		"profiles.csv, row 2, column B (speed): -5":                      {"profiles": "profile,speed\nbike,-5\n"},
		"column B (Weight (t)): 7500 is over the limit of 500; is it in": {"profiles": "profile,Weight (t)\nrigid,7500\n"},
		`column B (drives_as): "bus" is not car or lorry`:                {"profiles": "profile,drives_as\ncoach,bus\n"},
		"settings.csv, row 2, column B (value): 380 is over":             {"settings": "setting,value\nheight,380\n"},
		`column D (profile): there is no profile "byke"`:                 {"profiles": "profile,speed\nbike,5\n", "vehicles": vehicleHead + "profile\nvan,1,9,byke\n"},
		`tolls.csv, row 2, column C: "a lot" is not`:                     {"distances": threeRows, "tolls": ",dc,a,b\ndc,0,a lot,1\na,1,0,1\nb,1,1,0\n"},
	} {
		_, _, err := readWith(changes)
		assertFault(t, err, want)
	}
}

func TestProfilesSayHowToDriveOnAMap(t *testing.T) {
	p, warnings := mustReadWith(t, files{
		"vehicles": vehicleHead + "profile\nvan,1,9,Car\nbig,1,9,Rigid\n", "settings": "setting,value\nwidth,2.1\ndrives as,lorry\n",
		"profiles": "profile,drives as,Height (m),weight_t\nrigid,Lorry,3.6,12\n",
	})
	assertWarning(t, warnings, "")
	van, big := p.Travel.For(p.VehicleTypes[0].Profile).RoadVehicle, p.Travel.For(p.VehicleTypes[1].Profile).RoadVehicle
	if van != (models.RoadVehicle{DrivesAs: models.Car, Width: 2.1}) || big != (models.RoadVehicle{DrivesAs: models.Lorry, Height: 3.6, Width: 2.1, Weight: 12}) {
		t.Errorf("got %+v and %+v", van, big)
	}
	p, warnings = mustReadWith(t, files{"vehicles": vehicleHead + "profile\nvan,1,9,\nbig,1,9,LORRY\n"})
	if assertWarning(t, warnings, ""); p.VehicleTypes[1].Profile != models.Lorry || p.Travel.Profiles != nil {
		t.Errorf("got %+v", p)
	}
}

func TestProfilesAndShipmentsShareTheRowsOfMatrices(t *testing.T) {
	const table = ",dc,a,b,s delivery\ndc,0,%[1]d,1,1\na,1,0,1,1\nb,1,1,0,1\ns delivery,1,1,1,0\n"
	p, warnings := mustReadWith(t, files{
		"vehicles": vehicleHead + "profile\nvan,1,9,Cargo bike\n", "shipments": "id,quantity,from\ns,1,B\n",
		"distances": fmt.Sprintf(table, 2), "durations_cargo_bike": fmt.Sprintf(table, 3), "Cargo bike tolls": fmt.Sprintf(table, 4),
	})
	assertWarning(t, warnings, "")
	bike, s := p.Travel.For("Cargo bike"), p.Shipments[0]
	if got := fmt.Sprint(bike.Distances.At(0, 1), bike.Durations.At(0, 1), bike.Costs.At(0, 1), *s.Pickup.Location, *s.Delivery.Location); got != "2 3 4 2 3" {
		t.Errorf("got %s", got)
	}
}
