"""One street in each scenario format: two lanes along x with a limit of 10 m/s, on which the ego starts at x = 30."""
from typing import NamedTuple

DURATION = 30
LIGHT, GREEN = 75, 8  # where a light stands, and when it turns green
PHASES = f"[{{ colour = 'red', duration = {GREEN} }}, {{ colour = 'green', duration = 99 }}]"


class Other(NamedTuple):
    type: str
    x: float
    y: float
    speed: float

    @property
    def size(self):
        return (4.5, 1.8) if self.type == "car" else (0.5, 0.5)


class Scene(NamedTuple):
    others: tuple = ()
    has_light: bool = False


COMMON = f"format = 1\nduration = {DURATION}\nego.vehicle.max_reverse_speed = 4\n"
TASK = ("ego.position = [30, 0]\nego.speed = 10\nego.cruise_speed = 10\n"
        "goal = { position = [130, 0], radius = 3 }\n")
ROAD = ("road = { centerline = [[0, 0], [500, 0]], left = 5.25, right = 1.75, speed_limit = 10 }\n"
        "lane = [{ id = 'left', offset = 3.5 }]\n")


def tag(name, /, *inside, **attributes):
    written = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{written}>{''.join(map(str, inside))}</{name}>"


def nest(names, *inside):
    first, _, rest = names.partition(" ")
    return tag(first, nest(rest, *inside)) if rest else tag(first, *inside)


def actors(scene):
    return "".join(f"[[actor]]\nid = 'other{k}'\ntype = '{o.type}'\nposition = [{o.x}, {o.y}]\nheading_deg = 0\n"
                   f"speed = {o.speed}\n" for k, o in enumerate(scene.others))


def light(scene):
    return scene.has_light * "".join(
        f"[[stop_line]]\nid = '{lane}'\nlane = '{lane}'\nposition = [{LIGHT}, {y}]\nrule = 'signal'\n"
        f"phases = {PHASES}\n" for lane, y in (("road", 0), ("left", 3.5)))


def toml(scene):
    return {"s.toml": COMMON + TASK + ROAD + light(scene) + actors(scene)}


def recording(scene):
    others = scene.others or (Other("pedestrian", 0, 30, 0),)
    rows = "".join(f"{t},{k},{o.type},{o.x + o.speed * t},{o.y},0,{o.speed}\n"
                   for k, o in enumerate(others) for t in range(DURATION + 1))
    source = "recording = { file = 'tracks.csv', format = 'csv' }\n"
    return {"s.toml": COMMON + TASK + ROAD + source + light(scene),
            "tracks.csv": "t,id,type,x,y,heading,speed\n" + rows}


def ros_map(scene):
    """A hall about as wide as the street, without lanes or rules. A standing car is a pillar of the map."""
    pillars = [o for o in scene.others if o.type == "car" and o.speed == 0]
    rest = Scene([o for o in scene.others if o not in pillars])
    rows = [" ".join("0" if any(abs(x / 2 - o.x) < 2 and abs(y / 2 - o.y) < 1 for o in pillars) else "255"
                     for x in range(400)) for y in range(11, -6, -1)]
    return {"s.toml": COMMON + TASK + "map.file = 'hall.yaml'\n" + actors(rest),
            "hall.yaml": "image: hall.pgm\nresolution: 0.5\norigin: [0, -2.5, 0]\nnegate: 0\n"
                         "occupied_thresh: 0.65\nfree_thresh: 0.2\n",
            "hall.pgm": "P2 400 17 255\n" + "\n".join(rows) + "\n"}


def xodr(scene):
    lanes = (tag("lane", tag("width", sOffset=0, a=3.5, b=0, c=0, d=0), id=k, type="driving") for k in (-1, -2))
    signal = tag("signal", id=1, s=LIGHT, t=-8, dynamic="yes", orientation="+", country="DE", type=1000001, subtype=-1)
    return tag("OpenDRIVE", tag(
        "road", tag("type", tag("speed", max=10, unit="m/s"), s=0, type="town"),
        tag("planView", tag("geometry", "<line/>", s=0, x=0, y=5.25, hdg=0, length=500)),
        tag("lanes", tag("laneSection", tag("right", *lanes), s=0)), tag("signals", signal * scene.has_light),
        id=1, length=500))


def opendrive(scene):
    events = "".join(f"[[event]]\nwhen = true\naction = {{ do = 'set_signal', signal = '1/{k}', colour = 'red', "
                     f"duration = {GREEN} }}\n" for k in (-1, -2))
    return {"s.toml": COMMON + TASK + "opendrive.file = 'road.xodr'\n" + actors(scene) + events * scene.has_light,
            "road.xodr": xodr(scene)}


def lanelet2(scene):
    def tags(**values):
        return (tag("tag", k=key, v=value) for key, value in values.items())

    def way(number, ends, **values):
        nodes = (tag("node", *tags(local_x=x, local_y=y), id=10 * number + k) for k, (x, y) in enumerate(ends))
        members = (tag("nd", ref=10 * number + k) for k in (0, 1))
        return "".join(nodes) + tag("way", *members, *tags(**values), id=number)

    def lanelet(number):
        return tag("relation", tag("member", type="way", role="left", ref=number + 1),
                   tag("member", type="way", role="right", ref=number),
                   tag("member", type="relation", role="regulatory_element", ref=8) * scene.has_light,
                   *tags(type="lanelet", speed_limit=36), id=number)

    lines = (way(k + 1, [(0, 3.5 * k - 1.75), (500, 3.5 * k - 1.75)], type="line_thin", subtype="dashed")
             for k in range(3))
    signal = way(4, [(LIGHT, -2), (LIGHT, 6)], type="stop_line") + tag(
        "relation", tag("member", type="way", role="ref_line", ref=4),
        *tags(type="regulatory_element", subtype="traffic_light"), id=8)
    cycle = f"[[stop_line]]\nid = '8'\nphases = {PHASES}\n"
    return {"s.toml": COMMON + TASK + "lanelet2.file = 'road.osm'\n" + actors(scene) + cycle * scene.has_light,
            "road.osm": tag("osm", *lines, lanelet(1), lanelet(2), signal * scene.has_light)}


def openscenario(scene):
    def entity(name, one):
        box = tag("BoundingBox", tag("Center", x=0, y=0, z=0),
                  tag("Dimensions", length=one.size[0], width=one.size[1], height=1))
        body = (tag("Vehicle", box, name="car", vehicleCategory="car") if one.type == "car" else
                tag("Pedestrian", box, name="person", pedestrianCategory="pedestrian", mass=75))
        return tag("ScenarioObject", body, name=name)

    def start(name, one):
        speed = (tag("SpeedActionDynamics", dynamicsShape="step", dynamicsDimension="time", value=0),
                 tag("SpeedActionTarget", tag("AbsoluteTargetSpeed", value=one.speed)))
        return tag("Private",
                   nest("PrivateAction TeleportAction Position", tag("WorldPosition", x=one.x, y=one.y, h=0)),
                   nest("PrivateAction LongitudinalAction SpeedAction", *speed), entityRef=name)

    everyone = {"Ego": Other("car", 30, 0, 10)} | {f"other{k}": one for k, one in enumerate(scene.others)}
    phases = (tag("Phase", tag("TrafficSignalState", trafficSignalId=1, state=state), name=state, duration=duration)
              for state, duration in (("red", GREEN), ("green", 99)))
    signals = tag("TrafficSignals", tag("TrafficSignalController", *phases, name="lights"))
    end = tag("Condition", tag("ByValueCondition", tag("SimulationTimeCondition", rule="greaterOrEqual", value=15)),
              name="end", delay=0, conditionEdge="none")
    text = tag("OpenSCENARIO", tag("FileHeader", revMajor=1, revMinor=2),
               tag("RoadNetwork", tag("LogicFile", filepath="road.xodr"), signals * scene.has_light),
               tag("Entities", *map(entity, everyone, everyone.values())),
               tag("Storyboard", nest("Init Actions", *map(start, everyone, everyone.values())),
                   nest("StopTrigger ConditionGroup", end)))
    return {"s.toml": COMMON + "openscenario.file = 'story.xosc'\n", "story.xosc": text, "road.xodr": xodr(scene)}


def commonroad(scene):
    def point(x, y):
        return tag("point", tag("x", x), tag("y", y))

    def state(name, one, step):
        return tag(name, nest("time exact", step), tag("position", point(one.x + one.speed * step / 10, one.y)),
                   nest("orientation exact", 0), nest("velocity exact", one.speed))

    def lanelet(number, y, side):
        line = tag("stopLine", point(LIGHT, y + 1.75), point(LIGHT, y - 1.75), tag("trafficLightRef", ref=8))
        return tag("lanelet", tag("leftBound", point(0, y + 1.75), point(500, y + 1.75)),
                   tag("rightBound", point(0, y - 1.75), point(500, y - 1.75)),
                   tag(side, ref=3 - number, drivingDir="same"), line * scene.has_light, tag("trafficSignRef", ref=7),
                   id=number)

    def obstacle(number, one):
        return tag("dynamicObstacle", tag("type", one.type),
                   nest("shape rectangle", tag("length", one.size[0]), tag("width", one.size[1])),
                   state("initialState", one, 0),
                   tag("trajectory", *(state("state", one, step) for step in range(1, 10 * DURATION + 1))),
                   id=10 + number)

    phases = (tag("cycleElement", tag("duration", steps), tag("color", colour))
              for colour, steps in (("red", 10 * GREEN), ("green", 990)))
    limit = tag("trafficSignElement", tag("trafficSignID", 274), tag("additionalValue", 10))
    goal = tag("goalState", tag("time", tag("intervalStart", 0), tag("intervalEnd", 10 * DURATION)),
               nest("position circle", tag("radius", 3), tag("center", tag("x", 130), tag("y", 0))))
    text = tag("commonRoad", lanelet(1, 0, "adjacentLeft"), lanelet(2, 3.5, "adjacentRight"),
               tag("trafficSign", limit, id=7),
               tag("trafficLight", tag("cycle", *phases), id=8) * scene.has_light,
               *(obstacle(*entry) for entry in enumerate(scene.others)),
               tag("planningProblem", state("initialState", Other("car", 30, 0, 10), 0), goal, id=6),
               commonRoadVersion="2020a", benchmarkID="ZAM_Street-1_1_T-1", timeStepSize=0.1)
    return {"s.toml": COMMON + "commonroad.file = 'street.xml'\n", "street.xml": text}


FORMATS = (toml, commonroad, openscenario, opendrive, lanelet2, ros_map, recording)
