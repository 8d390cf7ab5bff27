const source = (id: string, names: string[], values: string) => `
  <source id="${id}">
    <float_array>${values}</float_array>
    <technique_common>
      <accessor stride="${names.length}">${names.map((name) => `<param name="${name}" type="float"/>`).join('')}</accessor>
    </technique_common>
  </source>`;

/** By default a square from 0 to 4 that faces +Z. Its vertices 4 to 6 are a small triangle inside it. */
export function collada({
  asset = '',
  libraries = '',
  parameters = '',
  shader = '',
  primitives = `<polylist material="slot">
    <input semantic="VERTEX" source="#vertices" offset="0"/>
    <input semantic="TEXCOORD" source="#unused" offset="0" set="0"/>
    <input semantic="TEXCOORD" source="#uv" offset="0" set="1"/>
    <vcount>4</vcount><p>0 1 2 3</p>
  </polylist>`,
  nodes = `<node><instance_geometry url="#square"><bind_material><technique_common>
    <instance_material symbol="slot" target="#paint"><bind_vertex_input semantic="map" input_set="1"/></instance_material>
  </technique_common></bind_material></instance_geometry></node>`,
} = {}) {
  return `<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
  <asset>${asset}</asset>${libraries}
  <library_effects><effect id="paint"><profile_COMMON>${parameters}
    <technique sid="common"><lambert>${shader}</lambert></technique>
  </profile_COMMON></effect></library_effects>
  <library_materials><material id="paint"><instance_effect url="#paint"/></material></library_materials>
  <library_geometries><geometry id="square"><mesh>
    ${source('xyz', ['X', 'Y', 'Z'], '0 0 0  4 0 0  4 4 0  0 4 0  1 1 0  2 1 0  1 2 0')}
    ${source('unused', ['S', 'T'], '0 0 0 0 0 0 0 0')}
    ${source('uv', ['S', 'T'], '0 0  1 0  1 1  0 1')}
    <vertices id="vertices"><input semantic="POSITION" source="#xyz"/></vertices>
    ${primitives}
  </mesh></geometry></library_geometries>
  <library_visual_scenes><visual_scene id="scene">${nodes}</visual_scene></library_visual_scenes>
  <scene><instance_visual_scene url="#scene"/></scene>
</COLLADA>`;
}

/** The square, showing the image at `uri` upright. */
export const texturedCollada = (uri: string) =>
  collada({
    libraries: `<library_images><image id="image"><init_from>${uri}</init_from></image></library_images>`,
    parameters: `<newparam sid="surface"><surface type="2D"><init_from>image</init_from></surface></newparam>
      <newparam sid="sampler"><sampler2D><source>surface</source><wrap_s>CLAMP</wrap_s></sampler2D></newparam>`,
    shader: '<diffuse><texture texture="sampler" texcoord="map"/></diffuse>',
  });
