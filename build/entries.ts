/** The package's entry points but for the main one, by their folders in `src`. */
export const BROWSER_MODULES = ['shapes', 'robots', 'mujoco', 'habitat', 'replay'];
export const NODE_MODULES = ['node', 'testing'];
