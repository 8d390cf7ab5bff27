/** The parts of MuJoCo's structures that are read, under MuJoCo's own names. Every array is flat. */

type Numbers = ArrayLike<number>;

/**
 * The arrays that are read from an `MjModel`. One that is absent counts as empty, so a model without meshes needs no
 * `mesh_` arrays, and an older MuJoCo gets the defaults for what it lacks.
 */
export const MODEL_ARRAYS = [
  ...(['geom_type', 'geom_size', 'geom_group', 'geom_dataid', 'geom_matid', 'geom_rgba'] as const),
  ...(['geom_bodyid', 'geom_pos', 'geom_quat'] as const),
  ...(['site_type', 'site_size', 'site_group', 'site_dataid', 'site_matid', 'site_rgba'] as const),
  ...(['mesh_vert', 'mesh_vertadr', 'mesh_normal', 'mesh_normaladr', 'mesh_texcoord', 'mesh_texcoordadr'] as const),
  ...(['mesh_face', 'mesh_facenormal', 'mesh_facetexcoord', 'mesh_faceadr', 'mesh_facenum'] as const),
  ...(['hfield_size', 'hfield_nrow', 'hfield_ncol', 'hfield_adr', 'hfield_data'] as const),
  ...(['mat_rgba', 'mat_texid', 'mat_texrepeat', 'mat_texuniform', 'mat_emission'] as const),
  ...(['mat_specular', 'mat_shininess', 'mat_metallic', 'mat_roughness'] as const),
  ...(['tex_type', 'tex_width', 'tex_height', 'tex_nchannel', 'tex_adr', 'tex_data'] as const),
  ...(['light_type', 'light_directional', 'light_active', 'light_castshadow', 'light_pos0', 'light_dir0'] as const),
  ...(['light_diffuse', 'light_ambient', 'light_attenuation', 'light_cutoff', 'light_exponent'] as const),
  ...(['cam_fovy', 'cam_projection', 'cam_orthographic', 'cam_sensorsize', 'cam_intrinsic'] as const),
  ...(['names', 'name_camadr'] as const),
] as const;

export type ModelArray = (typeof MODEL_ARRAYS)[number];

/** An `MjModel`, or a plain object with its arrays. */
export interface MjModelLike extends Partial<Record<ModelArray, Numbers | ArrayLike<bigint>>> {
  geom_type: Numbers;
  vis: {
    headlight: { active: number; ambient: Numbers; diffuse: Numbers };
    map: { znear: number; zfar: number };
    global: { fovy: number; azimuth: number; elevation: number; orthographic?: number };
  };
  stat: { extent: number; center: Numbers };
}

/** An `MjData`, or a plain object with its poses. In a batch, each array holds one world after another. */
export interface MjDataLike {
  geom_xpos: Numbers;
  geom_xmat: Numbers;
  /** Needed with `siteGroups`. */
  site_xpos?: Numbers;
  site_xmat?: Numbers;
  /** Without these, lights stay where they are: at first, where the model's reference pose puts them. */
  light_xpos?: Numbers;
  light_xdir?: Numbers;
  /** Needed for the model's cameras. */
  cam_xpos?: Numbers;
  cam_xmat?: Numbers;
}
