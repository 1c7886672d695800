"""GLSL for the solid building and its backdrop, and the passes that finish them."""

from .._palette import DARK, rgb
from ._shader import SLICED

PLACE = """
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

SKY = """
uniform vec3 u_sky;
uniform vec3 u_horizon;
uniform float u_light;
uniform float u_weight;
varying vec2 v_place;
vec3 backdrop() { return mix(u_horizon, u_sky, v_place.y); }
"""

BACKDROP = SKY + "void main() { gl_FragColor = vec4(backdrop(), 1.0); }"

FACES = (
    PLACE
    + f"const vec3 FIELD = vec3{rgb(DARK.field)};"
    + """
attribute vec3 a_position;
attribute vec3 a_normal;
attribute vec3 a_colour;
uniform vec3 u_eye;
uniform vec3 u_back;
uniform vec3 u_field;
uniform float u_light;
varying vec3 v_colour;
varying float v_level;
void main() {
    // Files mix their winding, so a face's front is whichever side the eye is on.
    vec3 normal = dot(a_normal, u_eye - a_position) < 0.0 ? -a_normal : a_normal;
    // Each way that a wall can face has its own shade, so that corners show from inside too.
    float sun = max(dot(normal, normalize(vec3(-0.3, -0.62, 0.72))), 0.0);
    float fill = max(dot(normal, normalize(vec3(0.8, 0.35, 0.1))), 0.0);
    float bounce = max(-normal.z, 0.0), lamp = abs(dot(normal, u_back));
    vec3 light = vec3(0.54, 0.56, 0.61) + 0.06 * lamp + sun * vec3(0.48, 0.45, 0.38)
        + fill * vec3(0.15, 0.16, 0.18) + bounce * vec3(0.20, 0.18, 0.13);
    vec3 colour = distance(a_colour, FIELD) < 0.001 ? u_field : a_colour;
    // Black is lifted a little, or it would show no shape.
    v_colour = mix(colour, vec3(0.6), 0.06) * light * (1.0 + 0.05 * u_light);
    v_level = abs(normal.z);
    place(a_position);
}
"""
)

WHOLE_FACES = """
varying vec3 v_colour;
void main() { gl_FragColor = vec4(v_colour, 1.0); }
"""

SOLID_FACES = (
    SLICED
    + """
uniform float u_storey;
uniform vec3 u_sky;
varying vec3 v_colour;
varying float v_height;
varying float v_level;
void main() {
    if (is_cut_away(v_height)) discard;
    // A dark rim where walls are cut draws the storey's plan. What leads down from it fades.
    bool rim = v_height > u_cut - 0.03 && v_level < 0.9;
    float under = clamp((u_storey - v_height) / max(u_storey - u_floor, 0.1), 0.0, 1.0);
    gl_FragColor = vec4(rim ? vec3(0.13, 0.15, 0.2) : mix(v_colour, u_sky, 0.9 * under), 1.0);
}
"""
)

# Creases and shaded corners are read from the depth picture, so they need nothing of the mesh.
# Nearness, one over depth, is linear across a flat face: opposite samples average to the middle.
SOLID_FINISH = (
    SKY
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

// One where both samples fall inside the picture.
float framed(vec2 offset) {
    vec2 room = min(gl_FragCoord.xy, u_size - gl_FragCoord.xy) - abs(offset);
    return step(0.0, min(room.x, room.y));
}

float crease(vec2 offset, float here) {
    float ahead = nearness(offset), behind = nearness(-offset);
    return abs(ahead + behind - 2.0 * here) / (here / u_focal + 0.5 * abs(ahead - behind));
}

float hollow(vec2 offset, float here) {
    offset = floor(offset + 0.5);
    float rise = (0.5 * (nearness(offset) + nearness(-offset)) - here) / here;
    float slope = rise * u_focal / max(length(offset), 1.0);
    return clamp(slope, 0.0, 1.0) * (1.0 - smoothstep(2.0, 7.0, slope)) * framed(offset);
}

void main() {
    vec4 face = texture2D(u_colours, v_place);
    vec3 colour = backdrop();
    if (face.a > 0.5) {
        float here = nearness(vec2(0.0));
        float edge = max(crease(vec2(1.0, 0.0), here), crease(vec2(0.0, 1.0), here));
        colour = face.rgb * (1.0 - 0.4 * smoothstep(0.25, 0.9, edge) * framed(vec2(1.0)));
#ifdef SHADE_CORNERS
        float noise = fract(52.9829 * fract(dot(gl_FragCoord.xy, vec2(0.0671106, 0.0058372))));
        float angle = 3.14159 * (noise + u_turn);
        float reach = clamp(1.6 * u_focal * here, 10.0 * u_scale, 70.0 * u_scale);
        vec2 offset = vec2(cos(angle), sin(angle)) * reach;
        offset *= 0.35 + 0.65 * fract(noise * 7.0 + u_turn * 3.0);
        float shade = hollow(offset, here) + hollow(0.4 * vec2(-offset.y, offset.x), here);
        colour *= 1.0 - 0.24 * shade;
#endif
    }
    gl_FragColor = vec4(colour, u_weight);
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
