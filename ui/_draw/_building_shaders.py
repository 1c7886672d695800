"""GLSL for the building: solid or as glass, and the passes that finish each."""

_PLACE = """
uniform mat4 u_transform;
uniform vec2 u_size;
uniform vec2 u_jitter;
uniform vec2 u_span;  // the depths of the building's nearest and farthest points
varying float v_height;
varying float v_behind;
void place(vec3 position) {
    v_height = position.z;
    gl_Position = u_transform * vec4(position, 1.0);
    v_behind = (gl_Position.w - u_span.x) / (u_span.y - u_span.x);
    gl_Position.xy += 2.0 * u_jitter / u_size * gl_Position.w;
}
"""

_BACKDROP = """
uniform vec3 u_sky;
uniform vec3 u_horizon;
uniform float u_weight;
varying vec2 v_place;
vec3 backdrop() { return mix(u_horizon, u_sky, v_place.y); }
"""

FACES = (
    _PLACE
    + """
attribute vec3 a_position;
attribute vec3 a_normal;
attribute vec3 a_colour;
uniform vec3 u_eye;
varying vec3 v_colour;
varying float v_level;
void main() {
    // Files mix their winding, so a face's front is whichever side the eye is on.
    vec3 normal = dot(a_normal, u_eye - a_position) < 0.0 ? -a_normal : a_normal;
    float sun = max(dot(normal, normalize(vec3(-0.3, -0.62, 0.72))), 0.0);
    float fill = max(dot(normal, normalize(vec3(0.8, 0.55, 0.2))), 0.0);
    vec3 light = vec3(0.52, 0.54, 0.60) + 0.07 * normal.z
        + sun * vec3(0.45, 0.42, 0.35) + fill * vec3(0.10, 0.11, 0.13);
    // Black is lifted a little, or it would show no shape.
    v_colour = mix(a_colour, vec3(0.6), 0.06) * light;
    v_level = abs(normal.z);
    place(a_position);
}
"""
)

SOLID_FACES = """
uniform float u_cut;
varying vec3 v_colour;
varying float v_height;
varying float v_level;
void main() {
    if (v_height > u_cut) discard;
    // A dark rim where walls are cut draws the storey's plan.
    bool rim = v_height > u_cut - 0.07 && v_level < 0.9;
    gl_FragColor = vec4(rim ? vec3(0.13, 0.15, 0.2) : v_colour, 1.0);
}
"""

# Creases and shaded corners are read from the depth picture, so they need nothing of the mesh.
# Nearness, one over depth, is linear across a flat face: opposite samples average to the middle.
SOLID_FINISH = (
    _BACKDROP
    + """
uniform sampler2D u_colours;
uniform sampler2D u_depths;
uniform vec2 u_size;
uniform vec2 u_depth_range;
uniform float u_focal;
uniform float u_scale;
uniform float u_turn;

float nearness(vec2 offset) {
    float depth = texture2D(u_depths, v_place + offset / u_size).r;
    return mix(1.0 / u_depth_range.x, 1.0 / u_depth_range.y, depth);
}

float crease(vec2 offset, float here) {
    float ahead = nearness(offset), behind = nearness(-offset);
    return abs(ahead + behind - 2.0 * here) / (here / u_focal + 0.5 * abs(ahead - behind));
}

float hollow(vec2 offset, float here) {
    offset = floor(offset + 0.5);
    float rise = (0.5 * (nearness(offset) + nearness(-offset)) - here) / here;
    float slope = rise * u_focal / max(length(offset), 1.0);
    return clamp(slope, 0.0, 1.0) * (1.0 - smoothstep(2.0, 7.0, slope));
}

void main() {
    vec4 face = texture2D(u_colours, v_place);
    vec3 colour = backdrop();
    if (face.a > 0.5) {
        float here = nearness(vec2(0.0));
        float edge = max(crease(vec2(1.0, 0.0), here), crease(vec2(0.0, 1.0), here));
        colour = face.rgb * (1.0 - 0.27 * smoothstep(0.25, 0.9, edge));
#ifdef SHADE_CORNERS
        float noise = fract(52.9829 * fract(dot(gl_FragCoord.xy, vec2(0.0671106, 0.0058372))));
        float angle = 3.14159 * (noise + u_turn);
        float reach = clamp(1.6 * u_focal * here, 10.0 * u_scale, 70.0 * u_scale);
        vec2 offset = vec2(cos(angle), sin(angle)) * reach;
        offset *= 0.35 + 0.65 * fract(noise * 7.0 + u_turn * 3.0);
        float shade = hollow(offset, here) + hollow(0.4 * vec2(-offset.y, offset.x), here);
        colour *= 1.0 - 0.33 * shade;
#endif
    }
    gl_FragColor = vec4(colour, u_weight);
}
"""
)

# Glass adds up colour times density, which needs no sorting.
GLASS_FACES = """
uniform float u_cut;
varying vec3 v_colour;
varying float v_height;
varying float v_level;
varying float v_behind;
void main() {
    if (v_height > u_cut) discard;
    float fade = mix(1.6, 0.3, clamp(v_behind, 0.0, 1.0));
    gl_FragColor = vec4(v_colour, 1.0) * mix(0.008, 0.11, v_level) * fade;
}
"""

EDGES = (
    _PLACE
    + """
attribute vec3 a_position;
void main() { place(a_position); }
"""
)

GLASS_EDGES = """
uniform float u_cut;
uniform float u_scale;
varying float v_height;
varying float v_behind;
void main() {
    if (v_height > u_cut) discard;
    float fade = mix(1.5, 0.35, clamp(v_behind, 0.0, 1.0));
    gl_FragColor = vec4(0.8, 0.9, 1.0, 1.0) * 0.2 * fade * fade * u_scale;
}
"""

GLASS_FINISH = (
    _BACKDROP
    + """
uniform sampler2D u_colours;
uniform sampler2D u_ground;
void main() {
    vec4 ground = texture2D(u_ground, v_place);
    vec3 behind = mix(backdrop(), ground.rgb, 0.27 * ground.a);
    vec4 sum = texture2D(u_colours, v_place);
    vec3 tint = sum.rgb / max(sum.a, 0.001) * vec3(0.8, 0.95, 1.12);
    // However many walls lie behind each other, they stay darker than the people.
    gl_FragColor = vec4(mix(behind, tint, 0.8 * sum.a / (sum.a + 1.0)), u_weight);
}
"""
)

SHOW = """
uniform sampler2D u_colours;
uniform sampler2D u_depths;
varying vec2 v_place;
void main() {
    gl_FragColor = vec4(texture2D(u_colours, v_place).rgb, 1.0);
    gl_FragDepth = texture2D(u_depths, v_place).r;
}
"""
