import js from '@eslint/js';

export default [
    js.configs.recommended,
    {
        rules: {
            curly: 'error',
            eqeqeq: 'error',
            'max-len': ['error', 100],
            'no-shadow': 'error',
            'no-undef': 'off', // tsc knows which globals each folder has
            'no-var': 'error',
            'prefer-const': 'error',
        },
    },
];
