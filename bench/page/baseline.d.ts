/** The site's build points this name at the checkout given as the baseline. */
declare module 'manyview-baseline' {
  export const createRenderer: typeof import('manyview').createRenderer;
}
