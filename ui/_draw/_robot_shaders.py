"""GLSL for robots. A body is ray-traced on one card: software OpenGL is slow at triangles."""

BODY = """
attribute vec4 a_ball;  // centre and radius
attribute vec4 a_turn;  // quaternion
attribute vec3 a_colour;
uniform float u_focal;
varying vec3 v_colour;
// In the body's frame, in radii: +X is the front.
varying vec3 v_point;
varying vec3 v_ray;
varying vec3 v_right;  // one pixel
varying vec3 v_sun;

vec3 unturned(vec3 v) { return v + 2.0 * cross(a_turn.xyz, cross(a_turn.xyz, v) - a_turn.w * v); }

void main() {
    vec3 corner = place_card(a_ball.xyz, 1.25 * a_ball.w, 1.2 * a_ball.w);
    v_point = unturned(corner - a_ball.xyz) / a_ball.w;
    v_ray = unturned(corner - u_eye);
    v_right = unturned(u_right) * distance(u_eye, a_ball.xyz) / u_focal / a_ball.w;
    v_sun = unturned(normalize(vec3(-0.3, -0.5, 0.85)));
    v_colour = a_colour;
}
"""

_SOLIDS = """
varying vec3 v_colour;
varying vec3 v_point;
varying vec3 v_ray;
varying vec3 v_right;
varying vec3 v_sun;
const float MISS = 99.0;
const vec3 WHITE = vec3(0.97), DARK = vec3(0.2, 0.22, 0.27);

// A hit is a normal and a distance along the ray.
vec4 box(vec3 from, vec3 ray, vec3 size) {
    vec3 middle = -from / ray, half_way = abs(size / ray);
    vec3 near = middle - half_way, far = middle + half_way;
    float enter = max(near.x, max(near.y, near.z));
    float leave = min(far.x, min(far.y, far.z));
    return vec4(-sign(ray) * step(enter, near), enter < leave ? enter : MISS);
}

// About Z.
vec4 drum(vec3 from, vec3 ray, float radius, float half_height) {
    float a = dot(ray.xy, ray.xy), b = dot(from.xy, ray.xy);
    float square = b * b - a * (dot(from.xy, from.xy) - radius * radius);
    vec2 side = (vec2(-1.0, 1.0) * sqrt(max(square, 0.0)) - b) / a;
    vec2 cap = vec2(-1.0, 1.0) * abs(half_height / ray.z) - from.z / ray.z;
    float enter = max(side.x, cap.x);
    vec3 normal = vec3((from.xy + enter * ray.xy) / radius, 0.0);
    if (cap.x > side.x) normal = vec3(0.0, 0.0, -sign(ray.z));
    return vec4(normal, square > 0.0 && enter < min(side.y, cap.y) ? enter : MISS);
}

void keep_nearer(inout vec4 hit, inout vec3 paint, vec4 other, vec3 its_paint) {
    if (other.w < hit.w) { hit = other; paint = its_paint; }
}

vec4 lit(vec4 hit, vec3 paint) {
    return hit.w < MISS ? vec4(paint * (0.76 + 0.3 * dot(hit.xyz, v_sun)), 1.0) : vec4(0.0);
}
"""

# Four rays a pixel smooth the edges.
_TRACE = """
void main() {
    vec3 ray = normalize(v_ray) + 1e-5, right = v_right, up = cross(right, ray);
    vec4 sum = trace(v_point + 0.125 * right + 0.375 * up, ray)
        + trace(v_point - 0.125 * right - 0.375 * up, ray)
        + trace(v_point + 0.375 * right - 0.125 * up, ray)
        + trace(v_point - 0.375 * right + 0.125 * up, ray);
    if (sum.a < 0.05) discard;
    gl_FragColor = vec4(sum.rgb / sum.a, sum.a / 4.0);
}
"""

DRONE = (
    _SOLIDS
    + """
vec3 diagonal(vec3 v) { return vec3(0.7071 * vec2(v.x + v.y, v.y - v.x), v.z); }

vec4 trace(vec3 from, vec3 ray) {
    // A small drone is stouter, or it would vanish when seen edge on.
    float pixel = length(v_right), thick = max(0.055, 0.7 * pixel);
    vec4 hit = box(from, ray, max(vec3(0.3, 0.15, 0.11), vec3(3.4, 2.0, 2.0) * pixel));
    vec3 paint = from.x + hit.w * ray.x > 0.1 ? WHITE : v_colour;
    vec3 arm_from = diagonal(from), arm_ray = diagonal(ray);
    vec4 one = box(arm_from, arm_ray, vec3(0.68, thick, thick));
    vec4 other = box(arm_from, arm_ray, vec3(thick, 0.68, thick));
    vec4 arm = one.w < other.w ? one : other;
    keep_nearer(hit, paint, vec4(diagonal(arm.yxz).yxz, arm.w), 0.8 * v_colour);
    vec4 body = lit(hit, paint);

    float reach = (0.12 - from.z) / ray.z;
    vec2 point = from.xy + reach * ray.xy;
    float out_from_motor = length(abs(point) - 0.44);
    float blur = out_from_motor > 0.38 ? 0.0 : abs(out_from_motor - 0.175) > 0.105 ? 1.0 : 0.4;
    vec4 rotor = vec4(point.x > 0.0 ? mix(v_colour, WHITE, 0.55) : v_colour, 1.0) * blur;
    return reach < hit.w ? rotor + (1.0 - blur) * body : body + (1.0 - body.a) * rotor;
}
"""
    + _TRACE
)

ROVER_MIDDLE = 0.55  # radii from the floor to the origin of the body below
ROVER = (
    _SOLIDS
    + """
vec4 trace(vec3 from, vec3 ray) {
    vec4 hit = drum(from - vec3(0.0, 0.0, -0.02), ray, 0.8, 0.36);
    vec3 point = from + hit.w * ray;
    bool arrow = hit.z > 0.5 && point.x > 0.1 && abs(point.y) < 0.8 * (0.74 - point.x);
    vec3 paint = arrow ? WHITE : abs(point.z) < 0.05 ? 0.55 * v_colour : v_colour;
    keep_nearer(hit, paint, drum(from - vec3(-0.28, 0.0, 0.46), ray, 0.3, 0.12), DARK);
    for (float side = -1.0; side < 2.0; side += 2.0) {
        vec3 axle = from - vec3(0.0, 0.82 * side, -0.13);
        vec4 wheel = drum(axle.xzy, ray.xzy, 0.42, 0.11).xzyw;
        bool hub = length((axle + wheel.w * ray).xz) < 0.2;
        keep_nearer(hit, paint, wheel, hub ? 0.8 * WHITE : 1.4 * DARK);
    }
    return lit(hit, paint);
}
"""
    + _TRACE
)

MARKER = """
attribute vec4 a_ball;
attribute vec4 a_turn;
attribute vec3 a_colour;
uniform mat4 u_transform;
uniform vec3 u_eye;
uniform vec2 u_size;
uniform float u_focal;
varying vec3 v_colour;
varying vec3 v_shape;  // the front on the screen, shorter if it points at the eye; one pixel

void main() {
    vec3 back = u_eye - a_ball.xyz, front = vec3(1.0, 0.0, 0.0);
    front += 2.0 * cross(a_turn.xyz, cross(a_turn.xyz, front) + a_turn.w * front);
    float pixels = a_ball.w * u_focal / length(back);
    vec4 here = u_transform * vec4(a_ball.xyz + a_ball.w * normalize(back), 1.0);
    vec4 ahead = u_transform * vec4(front, 0.0);
    vec2 along = (ahead.xy - here.xy / here.w * ahead.w) * u_size / (2.0 * u_focal);
    gl_Position = here;
    gl_PointSize = 2.0 * pixels + 1.0;
    v_shape = vec3(along.x, -along.y, 1.0 / pixels);
    v_colour = a_colour;
}
"""

# A drop that points to the front.
MARKER_SHAPE = """
varying vec3 v_colour;
varying vec3 v_shape;

void main() {
    vec2 point = (gl_PointCoord - 0.5) * (2.0 + v_shape.z), axis = v_shape.xy;
    vec2 from_tail = point + 0.36 * axis;
    float along = clamp(dot(from_tail, axis) / (1.25 * dot(axis, axis) + 1e-4), 0.0, 1.0);
    float width = mix(0.62, 0.1, along);
    vec2 off = from_tail - 1.25 * along * axis;
    float cover = clamp(0.5 - (length(off) - width) / v_shape.z, 0.0, 1.0);
    if (cover < 0.15) discard;
    float light = 1.05 - 0.3 * min(dot(off, off) / (width * width), 1.0) - 0.2 * off.y;
    gl_FragColor = vec4(mix(v_colour, vec3(1.0), 0.3 * along) * light, cover);
}
"""
