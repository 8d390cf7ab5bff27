/** The ambient light of Habitat's Phong shader, in any scene that has lights. */
export const HABITAT_AMBIENT = 0.4;

/** The directional lights that Habitat has where nothing sets others. */
export const DEFAULT_LIGHTS: { direction: number[]; color: number[] }[] = [
  [0, -0.5, -0.5],
  [0, -0.5, 0.5],
  [-0.5, -0.5, 0],
  [0.5, -0.5, 0],
].map((direction) => ({ direction, color: [0.5, 0.5, 0.5] }));

/** The light setup that stands for flat shading. */
export const NO_LIGHTS = 'no_lights';
